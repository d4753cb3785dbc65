import cases from '../../../../validation/cases/ecc-injection.js';
import { testReferenceCases } from '../../../support/reference.js';

testReferenceCases(cases);
