import cases from '../../../../validation/cases/dram-field.js';
import { testReferenceCases } from '../../../support/reference.js';

testReferenceCases(cases);
