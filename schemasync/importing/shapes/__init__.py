"""From the shape of a record, which samples or a JSON Schema give, to a schema and its field group.

`keys` puts the record's names as the model has them, `placing` sorts its fields into the class's, Adobe's and the
tenant's, `fields` makes the tenant's ones, and `resources` runs those steps.
"""
