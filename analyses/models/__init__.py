from analyses.models.anomaly import Action, Anomaly, AnomalyEvent
from analyses.models.corrosion import DefectMatch, DefectResult
from analyses.models.job import JobRecord, JobState, JobStep
from analyses.models.judgement import Exemption, OutsideAssessment
from analyses.models.report import Letterhead, Report, ReportFile, ReportSchedule, ReportState, ScheduledPeriod
from analyses.models.risk_cell import RiskCell
from analyses.models.run import Assessment, Citation, MethodEdition, Result, Run
from analyses.models.threshold import Priority, Threshold
from analyses.models.triage import Triage, TriageRow, TriageSetting, Urgency
