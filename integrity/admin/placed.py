"""The form of a record that lies somewhere on an asset."""

from typing import Any

from assets.models import Asset
from assets.models.finding_kinds import PLACES
from integrity.admin.base import RecordAdmin
from integrity.admin.owner import owners_asked

AXIS_OF = {
    **dict.fromkeys(("kp_m", "kp_start_m", "kp_end_m"), "kp_m"),
    **dict.fromkeys(("z_m", "bottom_z_m", "top_z_m"), "z_m"),
}


class PlacedAdmin(RecordAdmin):
    """Once its asset is known, it offers no level on a pipeline and no KP on a platform."""

    def asset_of(self, request: Any, record: Any = None) -> Asset | None:
        owner = record or next(iter(owners_asked(request, self).values()), None)
        return owner if isinstance(owner, Asset) else getattr(owner, "asset", None)

    def hidden_boxes(self, request: Any, record: Any) -> set[str]:
        if (asset := self.asset_of(request, record)) is None:
            return set()
        foreign = (name for name, axis in AXIS_OF.items() if axis not in PLACES[asset.kind])
        return {name for name in foreign if getattr(record, name, None) is None}

    def get_groups(self, request: Any, record: Any) -> Any:
        hidden = self.hidden_boxes(request, record)
        return [
            (title, [name for name in names if name not in hidden])
            for title, names in super().get_groups(request, record)
        ]
