"""`Workspace`: Clew's commands as methods. Imports are late, so that `import clew` is quick."""

from clew.workspace.deciding import Deciding
from clew.workspace.finding import Finding
from clew.workspace.loading import Loading
from clew.workspace.patterns import Patterns
from clew.workspace.sharing import Sharing


class Workspace(Loading, Finding, Patterns, Deciding, Sharing):
    """A case: a folder, and the Neo4j database that belongs to it.

    Without a `path` it is `CLEW_WORKSPACE`, else `./clew-workspace`. The folder is made, and its
    server started, on first use. Leaving the `with` block leaves the server to other users of
    the workspace; it ends on `stop()`, or when idle.

    Methods that analyse take the scope options `collection`, `since`, `until`, `where`,
    `matching`, `cypher`, `set` and `follow_succession`. A table says what it left out in
    `.attrs["notes"]`.
    Expected failures raise `ClewError`. Progress goes to the logger "clew".
    """
