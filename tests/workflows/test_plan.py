def test_detailed_exit_codes(served):
    served.copy_example()
    assert [served.run("plan", *flags).exit_code for flags in ([], ["--detailed-exitcode"])] == [0, 2]
    served.apply()
    assert served.run("plan", "--detailed-exitcode").exit_code == 0


def test_a_plan_reads_like_terraform_s(example):
    example.edit("  faxNumber: string\n", "  floorArea: number\n", "stores.yaml")
    example.edit("offersPickup: boolean", "offersPickup: {type: boolean, title: Pickup}", "stores.yaml")

    lines = example.run("plan", "--allow", "remove-field").stdout.splitlines()

    assert lines[2:7] == [
        '~ fieldgroup "Store Details"',
        "    + _tenant.floorArea: number",
        '    + _tenant.offersPickup: title: "Pickup"',
        "    - _tenant.faxNumber: string  [remove-field: approved]",
        '    reaches "Stores"',
    ]
    assert lines[-1] == "Plan: 0 to add, 1 to change, 0 to delete."


def test_the_printed_allow_entry_approves_when_pasted(example):
    example.edit("  faxNumber: string\n", "", "stores.yaml")
    refused = example.run("plan")
    pasted = refused.stdout.partition("in schemasync.yaml:\n")[2].partition("\n\n")[0]

    example.configure(f"environments:\n  dev:\n    sandbox: dev\n{pasted}")

    assert (refused.exit_code, example.run("plan").exit_code) == (3, 0)
