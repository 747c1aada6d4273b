from schemasync.errors import Position, Problem
from schemasync.importing.draft import Draft
from schemasync.importing.remarks import Remark, Remarks
from schemasync.model.refs import by_title


def test_remarks_of_a_kind_share_one_note_and_those_of_a_field_one_comment():
    remarks, ref = Remarks(Draft()), by_title("fieldgroup", "G")
    for number in range(1, 24):
        remarks.note(Remark("guessed", "Check them."), str(number), Position("a.sql", number))
    remarks.comment(ref, ("a",), "renamed")
    remarks.comment(ref, ("a",), "guessed")

    draft = remarks.finish()

    listed = ", ".join(map(str, range(1, 21)))
    assert draft.notes == [Problem(f"guessed: {listed} and 3 more", "Check them.", Position("a.sql", 1))]
    assert draft.comments == {ref: {("a",): "renamed; guessed"}}
