"""A model made with aepp alone."""

from aepp import classmanager, datatypemanager, fieldgroupmanager, schema, schemamanager

from tests.support import NS, PROFILE

SCALARS = ("string", "boolean", "double", "long", "integer", "short", "byte", "date", "date-time")


def build_garage(config):
    client = schema.Schema(config=config)
    workshops = _workshops(config)
    drivers = schemamanager.SchemaManager(title="Drivers", schemaClass=PROFILE, config=config)
    drivers.addFieldGroup(_vehicle(config))
    drivers.addFieldGroup(f"{NS}/xdm/context/profile-personal-details")
    drivers_id = drivers.createSchema()["$id"]
    _describe(drivers, "descriptorIdentity", "personalEmail.address", identityNSCode="Email", identityPrimary=True)
    _describe(drivers, "descriptorIdentity", "mobilePhone.number", identityNSCode="Phone")
    # aepp's default for alternateEnum is "", where Adobe's schema of this descriptor wants an object.
    _describe(drivers, "alternateDisplayInfo", "personalEmail.address", alternateTitle="Mail", alternateEnum=None)
    _describe(drivers, "descriptorDeprecated", "faxPhone")
    _describe(drivers, "descriptorReferenceIdentity", "_acme.workshop", identityNSCode="Email")
    _describe(
        drivers, "descriptorOneToOne", "_acme.workshop", targetSchema=workshops, targetCompletePath="/_acme/contact"
    )
    client.enableSchemaForRealTime(drivers_id)
    client.createExperienceEventSchema(name="Visits", fieldGroupIds=[f"{NS}/xdm/context/experienceevent-web"])


def _describe(manager, kind, path, **options):
    # aepp returns a refusal as if it were the result.
    reply = manager.createDescriptor(manager.createDescriptorOperation(f"xdm:{kind}", path, **options))
    assert "@id" in reply, reply


def _vehicle(config):
    tyre = datatypemanager.DataTypeManager(title="Tyre", config=config)
    tyre.addField("brand", "string", title="Brand")
    tyre.addField("pressure", "double", title="Pressure")
    tyre_id = tyre.createDataType()["$id"]

    group = fieldgroupmanager.FieldGroupManager(title="Vehicle", fg_class=["profile"], config=config)
    group.addField("_acme", "object")
    for kind in SCALARS:
        group.addField(f"_acme.{kind.replace('-', '')}Value", kind, title=f"A {kind}")
    group.addField("_acme.plate", "string", description="As registered", pattern="^[A-Z0-9]+$", maxLength=10)
    group.addField("_acme.seats", "integer", minimum=1, maximum=9, default=5)
    group.addField("_acme.fuel", "string", enumValues={"petrol": "Petrol", "NO": "None"}, enumType=True)
    group.addField("_acme.colour", "string", enumValues={"red": "Red"}, enumType=False)
    group.addField("_acme.extras", "string", array=True)
    group.addField("_acme.engine", "object", objectComponents={"code": "string", "litres": "double"})
    group.addField("_acme.services", "array", objectComponents={"on": "date", "cost": "double"})
    group.addField("_acme.notes", "map")
    group.addField("_acme.counts", "map", mapType="integer")
    group.addField("_acme.spare", "dataType", ref=tyre_id)
    group.addField("_acme.tyres", "dataType", ref=tyre_id, array=True)
    group.addField("_acme.parkedAt", "dataType", ref=f"{NS}/xdm/common/address")
    group.addField("_acme.workshop", "string")
    group_id = group.createFieldGroup()["$id"]
    saved = fieldgroupmanager.FieldGroupManager(group_id, config=config)
    _describe(saved, "descriptorLabel", "/_acme/plate", labels=["core/C2"])
    return group_id


def _workshops(config):
    base = classmanager.ClassManager(title="Workshop", config=config).createClass()["$id"]
    group = fieldgroupmanager.FieldGroupManager(title="Workshop Details", fg_class=[base], config=config)
    group.addField("_acme", "object")
    group.addField("_acme.contact", "string", title="Contact")
    workshops = schemamanager.SchemaManager(title="Workshops", schemaClass=base, config=config)
    workshops.addFieldGroup(group.createFieldGroup()["$id"])
    created = workshops.createSchema()
    _describe(workshops, "descriptorIdentity", "_acme.contact", identityNSCode="Email", identityPrimary=True)
    return created["$id"]
