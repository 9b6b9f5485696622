from citeapi.model.settings import Settings
from citeapi.server.child import HttpChild, listen


def test_a_child_that_is_left_before_it_gets_a_library_ends_quietly(capfd):
    with HttpChild(listen(Settings(port=0))) as child:
        child.process.stdin.close()
        assert child.process.wait(120) == 0
    assert capfd.readouterr().err == ""
