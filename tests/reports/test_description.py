from schemasync.reports.description_markdown import description_markdown
from schemasync.workflows.description import DescribedDescriptor, DescribedField, Description


def test_a_description_lists_fields_and_descriptors():
    attributes = {"title": "Tier", "description": "The level.", "maxLength": 8, "meta:status": "deprecated"}
    rendered = description_markdown(
        Description(
            kind="schema",
            title="Members",
            id=None,
            source="files",
            only_in_files=True,
            base="Person",
            fields=[DescribedField(path="a.tier", type="string", required=True, attributes=attributes)],
            descriptors=[DescribedDescriptor(type="t", paths=["a.tier"], detail="identity (Email)", values={})],
        )
    )
    assert "| `a.tier` | string | required, deprecated, `maxLength: 8` | **Tier**: The level. |" in rendered
    assert "| `a.tier` | identity (Email) |" in rendered
    assert "only in the files" in rendered
