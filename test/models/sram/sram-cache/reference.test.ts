import cases from '../../../../validation/cases/sram-cache.js';
import { testReferenceCases } from '../../../support/reference.js';

testReferenceCases(cases);
