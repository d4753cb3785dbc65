import cases from '../../../../validation/cases/sram-voltage.js';
import { testReferenceCases } from '../../../support/reference.js';

testReferenceCases(cases);
