// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/voip-commands.h"

int
main(int argc, char* argv[])
{
    return ns3::voip::VoipFecMain(argc, argv);
}
