"""The two classes that can be named without Adobe's library."""

from schemasync.model.refs import EVENT_CLASS, PROFILE_CLASS, by_id

PROFILE = by_id(PROFILE_CLASS)
EVENT = by_id(EVENT_CLASS)
CLASS_TITLES = {PROFILE: "XDM Individual Profile", EVENT: "XDM ExperienceEvent"}
