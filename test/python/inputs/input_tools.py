"""What the tests of the readers share."""


def counts(stream):
    return stream["packets_received"], stream["packets_lost"]


def tshark_counts(tshark, path):
    (row,) = (line for line in tshark(path, "-q", "-z", "rtp,streams").splitlines() if "0x" in line)
    received, lost = row.split("(")[-2].split()[-2:]
    return int(received), int(lost)


def path_delay_ms(result):
    """That of a run with --playout=fixed:buffer=20ms, whose codec and buffer take 40 ms."""
    return result["calls"][0]["mouth_to_ear_ms"] - 40
