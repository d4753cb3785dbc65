/** Special functions from stdlib. The build bundles this one module: its hundreds of files take 0.1 s to load. */
export { default as betainc } from '@stdlib/math-base-special-betainc';
export { default as betaincinv } from '@stdlib/math-base-special-betaincinv';
export { default as erfc } from '@stdlib/math-base-special-erfc';
export { default as erfcinv } from '@stdlib/math-base-special-erfcinv';
export { default as gammaln } from '@stdlib/math-base-special-gammaln';
