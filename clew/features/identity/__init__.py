"""Who is who: suggestions and corrections of who is who."""

from clew.features import Feature

FEATURE = Feature(
    title="Who is who",
    icon="badge",
    menu="Prepare",
    position=2,
    settings="view.settings:IdentitySettings",
)
