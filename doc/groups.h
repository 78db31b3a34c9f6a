// SPDX-License-Identifier: GPL-2.0-only
// The Doxygen groups: one for each folder, in the order of the layers.

/// @defgroup voip-fec VoIP with forward error correction
/// Voice calls with erasure coding, bursty loss, playout buffers and quality scores.

/// @defgroup voip-base Basics
/// @ingroup voip-fec
/// Units, components, records, and what differs between ns-3 releases.

/// @defgroup voip-text Users' text
/// @ingroup voip-fec
/// Gzip, encodings, tables, decimals and dates.

/// @defgroup voip-quality Quality
/// @ingroup voip-fec
/// The E-model, the APU score, loss statistics and the codecs.

/// @defgroup voip-coding Erasure codes
/// @ingroup voip-fec
/// GF(256) and the codes: bytes in, bytes out.

/// @defgroup voip-wire Wire formats
/// @ingroup voip-fec
/// RTP, RTCP, repair headers and the packet tag.

/// @defgroup voip-trace Traces
/// @ingroup voip-fec
/// Readers of ping logs, tables, patterns, schedules and links' rates.

/// @defgroup voip-capture Captures
/// @ingroup voip-fec
/// From a packet capture to the traces of its RTP streams.

/// @defgroup voip-channel Channel
/// @ingroup voip-fec
/// Error models, delay variation, and the replay of schedules and traces.

/// @defgroup voip-protection Protection
/// @ingroup voip-fec
/// FEC schemes: a packet stream to blocks and back.

/// @defgroup voip-playout Playout
/// @ingroup voip-fec
/// The buffer and its policies.

/// @defgroup voip-analysis Analysis
/// @ingroup voip-fec
/// Exact residual loss, prediction, the planner and the Gilbert fit.

/// @defgroup voip-control Control
/// @ingroup voip-fec
/// The path estimator and the controllers.

/// @defgroup voip-speech Speech
/// @ingroup voip-fec
/// Talk-spurts, sound files, audio codecs, concealment and stretching.

/// @defgroup voip-call Calls
/// @ingroup voip-fec
/// The sender and the receiver, with their RTCP.

/// @defgroup voip-measure Measurement
/// @ingroup voip-fec
/// The meter and a call's result.

/// @defgroup voip-helper Helpers
/// @ingroup voip-fec
/// What a scenario script uses: the helpers and the monitor.

/// @defgroup voip-maps Maps
/// @ingroup voip-fec
/// Readers of topology files.

/// @defgroup voip-topology Topologies
/// @ingroup voip-fec
/// Wired and direct networks, and the backhaul of cells.

/// @defgroup voip-radio Radios
/// @ingroup voip-fec
/// Ad hoc Wi-Fi, Wi-Fi cells and LTE.

/// @defgroup voip-hops Hops
/// @ingroup voip-fec
/// Where each packet was delayed or dropped.

/// @defgroup voip-scenario Scenarios
/// @ingroup voip-fec
/// A whole run, or a prediction, from its settings.

/// @defgroup voip-commands Commands
/// @ingroup voip-fec
/// The program's commands, as a library.
