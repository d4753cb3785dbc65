import cases from '../../../../validation/cases/soc-yield.js';
import { testReferenceCases } from '../../../support/reference.js';

testReferenceCases(cases);
