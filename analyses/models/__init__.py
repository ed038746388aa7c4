from analyses.models.judgement import Exemption, OutsideAssessment
from analyses.models.run import Assessment, Citation, MethodEdition, Result, Run
