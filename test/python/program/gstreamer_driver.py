"""Runs the GStreamer pipelines that gst-launch-1.0 cannot, through GStreamer's C interface.

gstreamer_driver.py ulpfec PIPELINE
    Gives the element `decoder` the packets that `storage` keeps, which no text can do.
gstreamer_driver.py resend PIPELINE FILE
    Hands the RTP packets of FILE to the element `sender` and its RTCP packets to `requests`, in the
    file's order. Two sources would race, and a request could come before its packet.
"""

import ctypes
import sys
import time
from ctypes import byref, c_char_p, c_int, c_size_t, c_uint, c_uint64, c_void_p
from pathlib import Path

NULL, PLAYING = 1, 4
EOS, ERROR = 1, 2
FORMAT_TIME = 3
PATIENCE_S = 30

gst = ctypes.CDLL("libgstreamer-1.0.so.0")


def call(name, *arguments):
    """A function that returns a pointer, which must not be null."""
    function = getattr(gst, name)
    function.restype = c_void_p
    pointer = function(*arguments)
    assert pointer, name
    return c_void_p(pointer)


def get(element, name, kind):
    value = kind()
    gst.g_object_get(element, name, byref(value), None)
    return value


def split(data):
    """The packets of a file that has a 16-bit length before each (RFC 4571)."""
    packets, at = [], 0
    while at < len(data):
        size = int.from_bytes(data[at : at + 2], "big")
        packets.append(data[at + 2 : at + 2 + size])
        at += 2 + size
    return packets


def is_rtcp(packet):
    return 192 <= packet[1] <= 223


def open_pad(element, caps):
    pad = call("gst_element_get_static_pad", element, b"sink")
    segment = call("gst_segment_new")
    gst.gst_segment_init(segment, FORMAT_TIME)
    for event in (
        call("gst_event_new_stream_start", caps),
        call("gst_event_new_caps", call("gst_caps_from_string", caps)),
        call("gst_event_new_segment", segment),
    ):
        gst.gst_pad_send_event(pad, event)
    return pad


def resend(sender, requests, path):
    voice = open_pad(sender, b"application/x-rtp,media=audio,clock-rate=8000")
    control = open_pad(requests, b"application/x-rtcp")
    for packet in split(Path(path).read_bytes()):
        buffer = call("gst_buffer_new_memdup", c_char_p(packet), c_size_t(len(packet)))
        assert gst.gst_pad_chain(control if is_rtcp(packet) else voice, buffer) == 0
        # A thread of its own sends the answers.
        deadline = time.monotonic() + PATIENCE_S
        counts = (b"num-rtx-requests", b"num-rtx-packets")
        while len({get(sender, name, c_uint).value for name in counts}) > 1:
            assert time.monotonic() < deadline, "a request has no answer"
            time.sleep(0.001)
    gst.gst_pad_send_event(voice, call("gst_event_new_eos"))


def main(job, description, *files):
    gst.gst_init(None, None)
    pipeline = call("gst_parse_launch", description.encode(), None)

    def find(name):
        return call("gst_bin_get_by_name", pipeline, name)

    if job == "ulpfec":
        storage = get(find(b"storage"), b"internal-storage", c_void_p)
        gst.g_object_set(find(b"decoder"), b"storage", storage, None)
    gst.gst_element_set_state(pipeline, PLAYING)
    if job == "resend":
        resend(find(b"sender"), find(b"requests"), *files)
    bus = call("gst_element_get_bus", pipeline)
    end = call("gst_bus_timed_pop_filtered", bus, c_uint64(PATIENCE_S * 10**9), c_int(EOS | ERROR))
    outcome = call("gst_structure_to_string", structure) if (structure := details(end)) else None
    gst.gst_element_set_state(pipeline, NULL)
    return ctypes.string_at(outcome).decode() if outcome else 0


def details(message):
    """What an error says; null at the end of a stream."""
    gst.gst_message_get_structure.restype = c_void_p
    return c_void_p(gst.gst_message_get_structure(message))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
