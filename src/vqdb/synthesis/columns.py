"""What each column that texture synthesis adds holds."""

COLUMNS: dict[str, str] = {
    "synthesised_share": "Share of 64x64 blocks that texture synthesis replaced, from 0 to 1. "
    "Key frames have none, and a PVS's is the mean over its other frames.",
}
