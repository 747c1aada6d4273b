from schemasync.importing.names import valid_names


def test_names_are_respelt_as_little_as_xdm_needs():
    given = {"plain_1": "plain_1", "First Name": "First_Name", "größe": "grosse", "_id": "id", "1st": "field_1st"}

    assert valid_names(given) == given


def test_a_valid_name_is_kept_and_no_two_differ_only_in_case():
    assert valid_names(["a b", "a_b", "A_B"]) == {"a b": "a_b_3", "a_b": "a_b", "A_B": "A_B_2"}


def test_a_name_without_latin_letters_does_not_depend_on_its_siblings():
    both = valid_names(["住所", "名前"])

    assert both["名前"] == valid_names(["名前"])["名前"] != both["住所"]
