from assets.models.access import Profile, UnitSystem
from assets.models.asset import Asset, AssetKind, ServiceChange, Status
from assets.models.attachment import Attachment
from assets.models.damage import DamageRecord
from assets.models.field import DesignStorm, Field, ScatterCell, Soil, WaveDirection
from assets.models.finding_kinds import FindingKind
from assets.models.imports import Import, ImportChange, SavedMapping
from assets.models.inspection import Finding, Inspection
from assets.models.mooring import AnchorPile, LineSegment, MooringLine, PileSoilLayer
from assets.models.pipeline import Pipeline, RoutePoint, Section
from assets.models.platform import Platform
from assets.models.programme import Programme
from assets.models.record import Record
from assets.models.repair import Repair, RepairKind
from assets.models.riser import Clamp, Riser, RiserStorm
from assets.models.riser_stresses import StressRange, StressSample, TransferPoint
from assets.models.spar import Compartment, HeavePlate, HullSection, Weight, WindArea
from assets.models.stability import StabilityFactor
from assets.models.storm import Storm, StormFix, StormSea, WaveObservation
from assets.models.tally import DamageTally, TallyCount
from assets.models.token import Token
