"""The two classes that can be named without Adobe's library."""

from schemasync.model.refs import NS, by_id

PROFILE = by_id(f"{NS}/xdm/context/profile")
EVENT = by_id(f"{NS}/xdm/context/experienceevent")
CLASS_TITLES = {PROFILE: "XDM Individual Profile", EVENT: "XDM ExperienceEvent"}
