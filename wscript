# SPDX-License-Identifier: GPL-2.0-only
# For ns-3.35, which builds with waf. utils/cmake/sources.cmake has the same lists for CMake.

FILES = {
    "sources": ["model/*/*.cc", "helper/*.cc", "helper/*/*.cc"],
    "headers": ["model/*/voip-*.h", "helper/voip-*.h", "helper/*/voip-*.h"],
    "test_sources": ["test/*/*-test-suite.cc"],
    "cli_sources": ["cli/*.cc"],
}
MODULES = ["core", "network", "internet", "point-to-point", "applications", "traffic-control"]

# Each defines VOIP_HAVE_<name> when it is there. One that has only headers is given as "none".
OPTIONAL_LIBRARIES = {
    "ISAL": ("isa-l/erasure_code.h", "isal", "libisal-dev"),
    "PCAP": ("pcap/pcap.h", "pcap", "libpcap-dev"),
    "ZLIB": ("zlib.h", "z", "zlib1g-dev"),
    "EXPAT": ("expat.h", "expat", "libexpat1-dev"),
    "UTF8PROC": ("utf8proc.h", "utf8proc", "libutf8proc-dev"),
    "JSON": ("nlohmann/json.hpp", "none", "nlohmann-json3-dev"),
    "SNDFILE": ("sndfile.h", "sndfile", "libsndfile1-dev"),
    "SAMPLERATE": ("samplerate.h", "samplerate", "libsamplerate0-dev"),
    "SPANDSP": ("spandsp.h", "spandsp", "libspandsp-dev"),
    "BCG729": ("bcg729/encoder.h", "bcg729", "libbcg729-dev"),
    "AMRNB": ("opencore-amrnb/interf_enc.h", "opencore-amrnb", "libopencore-amrnb-dev"),
    "AMRWBENC": ("vo-amrwbenc/enc_if.h", "vo-amrwbenc", "libvo-amrwbenc-dev"),
    "AMRWBDEC": ("opencore-amrwb/dec_if.h", "opencore-amrwb", "libopencore-amrwb-dev"),
    "OPUS": ("opus/opus.h", "opus", "libopus-dev"),
}
OPTIONAL_MODULES = {
    "WIFI": ["wifi", "mobility", "propagation"],
    "LTE": ["lte", "spectrum", "mobility", "propagation"],
    "OLSR": ["olsr"],
    "AODV": ["aodv"],
    "READERS": ["topology-read"],
}


def options(opt):
    opt.add_option(
        "--voip-without",
        default="",
        metavar="NAMES",
        help="libraries that voip-fec leaves out, with commas: " + ", ".join(OPTIONAL_LIBRARIES),
    )


def configure(conf):
    left_out = set(conf.options.voip_without.upper().replace(",", " ").split())
    if "AMRNB" in left_out:  # AMR-WB's libraries have the same licence.
        left_out |= {"AMRWBENC", "AMRWBDEC"}
    for name in sorted(left_out - set(OPTIONAL_LIBRARIES)):
        conf.fatal("--voip-without: " + name + " is not one of " + ", ".join(OPTIONAL_LIBRARIES))
    has_boost = conf.check_nonfatal(header_name="boost/circular_buffer.hpp", define_name="")
    conf.report_optional_feature(
        "voip-fec", "voip-fec", has_boost, "needs the Boost headers (libboost-dev)"
    )
    if not has_boost:
        conf.env.append_value("MODULES_NOT_BUILT", "voip-fec")
        return
    for name, (header, library, package) in OPTIONAL_LIBRARIES.items():
        linked = {} if library == "none" else {"lib": library}
        found = name not in left_out and conf.check_nonfatal(
            header_name=header, uselib_store="VOIP", define_name="", **linked
        )
        reason = "left out by --voip-without" if name in left_out else "needs " + package
        label = library if linked else name.lower()
        conf.report_optional_feature("voip-fec-" + label, "voip-fec with " + label, found, reason)
        if found:
            conf.env.append_value("DEFINES_VOIP", "VOIP_HAVE_" + name)


def build(bld):
    if "voip-fec" in bld.env.MODULES_NOT_BUILT:
        return
    files = {
        kind: sorted(node.path_from(bld.path) for node in bld.path.ant_glob(patterns))
        for kind, patterns in FILES.items()
    }
    modules = list(MODULES)
    for name, needed in OPTIONAL_MODULES.items():
        if all("ns3-" + module in bld.env.NS3_ENABLED_MODULES for module in needed):
            modules += needed
            bld.env.append_value("DEFINES_VOIP", "VOIP_HAVE_" + name)

    library = bld.create_ns3_module("voip-fec", modules)
    library.source = files["sources"]
    library.use.append("VOIP")

    tests = bld.create_ns3_module_test_library("voip-fec")
    tests.source = files["test_sources"]
    tests.use.append("VOIP")

    bld(features="ns3header", module="voip-fec", source=files["headers"])
    bld.create_ns3_program("voip-fec-cli", ["voip-fec"]).source = files["cli_sources"]
    if bld.env.ENABLE_EXAMPLES:
        bld.recurse("examples")
