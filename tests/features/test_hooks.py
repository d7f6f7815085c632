from clew.features import features, load_hook


def test_every_hook_that_a_feature_declares_is_there():
    hooks = [
        (name, hook)
        for name, one in features().items()
        for hook in (one.settings, one.entry, *one.redactors.values(), *one.after_load.values())
        if hook
    ]
    assert ("network", "page:restart_network") in hooks
    assert all(callable(load_hook(*one)) for one in hooks)
