"""How to get each part by hand, worded once for errors and for `clew doctor`."""

FETCH = "Clew fetches it when first needed; `python -m clew.provision` does so now."

JAVA = "With no network, install Java 17 or 21 and put it on PATH or set JAVA_HOME."
MAVEN = "With no network Maven is of no use: supply Neo4j's jars instead."
JARS = (
    "With no network, set CLEW_NEO4J_LIB to a copy of the jar folder that `clew doctor` names on "
    "a connected machine, set NEO4J_HOME to an unpacked Neo4j Community 5.26, or use an existing "
    "server with NEO4J_URI."
)
TESSERACT = "With no network, install the system's package (tesseract-ocr, or tesseract on macOS)."
