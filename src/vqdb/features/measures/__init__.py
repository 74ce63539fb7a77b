"""One module per pass over a frame, each with `measure(moment) -> {feature: value}`."""
