// Package manual tests that the links of the README and of the pages under docs lead somewhere.
package manual
