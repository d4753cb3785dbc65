import cases from '../../../../validation/cases/nvm-cache.js';
import { testReferenceCases } from '../../../support/reference.js';

testReferenceCases(cases);
