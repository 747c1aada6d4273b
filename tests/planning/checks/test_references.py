def test_a_ref_is_never_fetched_from_the_host_that_it_names(served):
    served.write("kind: datatype\ntitle: D\nfields:\n  a: {ref: 'https://example.invalid/x'}")

    result = served.run("plan")

    assert (result.exit_code, "not in the sandbox's standard library" in result.stderr) == (1, True)
