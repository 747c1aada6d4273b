import json


def test_list_takes_a_kind_and_a_search(example):
    def listed(*arguments):
        return [
            entry["title"]
            for entry in json.loads(example.run("list", *arguments, "--format", "json").stdout)["resources"]
        ]

    assert listed("fieldgroups", "--search", "STORE") == ["Store Details"]
    assert listed("relational") == ["retail.products", "retail.stock_counts"]
    assert listed("class", "--standard", "--search", "profile") == ["XDM Individual Profile"]
    assert len(listed("mapper")) == 2
