import cases from '../../validation/cases/faultsim-import.js';
import { testReferenceCases } from '../support/reference.js';

testReferenceCases(cases);
