// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/test.h"

/// Runs the suites in a stand-alone build; inside ns-3, test.py does.
int
main(int argc, char* argv[])
{
    return ns3::TestRunner::Run(argc, argv);
}
