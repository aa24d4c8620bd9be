/* The version, for C and assembly. */
#ifndef COMMON_VERSION_H
#define COMMON_VERSION_H

#define SECONDHAND_VERSION "0.1.0"

#endif
