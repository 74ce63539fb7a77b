"""The fixed-length and Exp-Golomb codes of the headers (H.265 7.2 and 9.2)."""


class DamageError(Exception):
    """The stream breaks the standard. Whoever knows the file and the picture adds them."""


def within(name: str, value: int, least: int, most: int) -> int:
    """Return the value of a syntax element or variable, if it lies in its range."""
    if not least <= value <= most:
        raise DamageError(f"{name} is {value}, outside {least} to {most}")
    return value


class Bits:
    """Reads a payload that is free of emulation prevention bytes, from its first bit."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = 0

    def skip(self, count: int) -> None:
        self.position += count
        if self.position > 8 * len(self.data):
            raise DamageError("a header ends early")

    def fixed(self, count: int) -> int:
        """u(n)."""
        first = self.position >> 3
        self.skip(count)
        covering = int.from_bytes(self.data[first : (self.position + 7) >> 3])
        return (covering >> (-self.position & 7)) & ((1 << count) - 1)

    def flag(self) -> bool:
        """u(1)."""
        return bool(self.fixed(1))

    def index(self, name: str, count: int) -> int:
        """u(v) of just enough bits to choose among `count` things."""
        return within(name, self.fixed(max(count - 1, 0).bit_length()), 0, count - 1)

    def unsigned(self, name: str = "a code", most: int = 2**32 - 2) -> int:
        """ue(v)."""
        zeros = 0
        while not self.fixed(1):
            zeros = within(f"the length of {name}", zeros + 1, 0, 31)
        return within(name, (1 << zeros) - 1 + self.fixed(zeros), 0, most)

    def signed(self) -> int:
        """se(v)."""
        code = self.unsigned()
        return (code + 1) // 2 if code % 2 else -(code // 2)

    def skip_codes(self, count: int) -> None:
        """Pass over that many ue(v) or se(v)."""
        for _ in range(count):
            self.unsigned()
