"""Simulated time as people read it."""


def clock_text(seconds: float, *, tenths: bool = False) -> str:
    """12:05, 1:02:05, or with `tenths` 12:05.5."""
    whole, tenth = divmod(int(seconds * 10 + 1e-6), 10)
    minutes, second = divmod(whole, 60)
    hours, minute = divmod(minutes, 60)
    text = f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"
    return f"{text}.{tenth}" if tenths else text
