import cases from '../../../../validation/cases/pcm-endurance.js';
import { testReferenceCases } from '../../../support/reference.js';

testReferenceCases(cases);
