import cases from '../../../../validation/cases/markov-yield.js';
import { testReferenceCases } from '../../../support/reference.js';

testReferenceCases(cases);
