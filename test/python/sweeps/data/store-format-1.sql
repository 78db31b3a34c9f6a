-- A store as the first release wrote it, with its results shortened. Never edit it.
PRAGMA application_id = 1447445827;
PRAGMA user_version = 1;
CREATE TABLE runs (
    options TEXT NOT NULL,
    origin TEXT NOT NULL,
    run INTEGER NOT NULL,
    rows TEXT NOT NULL,
    seconds REAL NOT NULL,
    ended TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    PRIMARY KEY (options, origin, run));
CREATE TABLE failures (
    options TEXT NOT NULL,
    origin TEXT NOT NULL,
    run INTEGER NOT NULL,
    error TEXT NOT NULL,
    ended TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP);
INSERT INTO runs VALUES (
    '{"RngSeed": 1, "calls": 1, "codec": "g711", "duplex": false, "duration": "2s", "fec": "none", "ipv6": false, "loss": "none", "lossy-links": "all", "playout": "fixed", "talk": "continuous", "topology": "chain"}',
    '{"build": "0000000000000000", "files": {}, "ns3": "3.37", "voipfec": "0.1.0"}',
    1, '[{"call": 0, "codec": "g711", "voice_sent": 100}]', 0.01, '2026-12-20 07:00:00');
