import cases from '../../../../validation/cases/stt-ram.js';
import { testReferenceCases } from '../../../support/reference.js';

testReferenceCases(cases);
