// Package lazy compiles regular expressions at their first use.
//
// The readers know some fifty patterns of loggers' and networks' formats, of which a field needs a few.
// Compiling them all at the start would cost each pod over half a megabyte for as long as it runs.
package lazy

import (
	"regexp"
	"sync"
)

// Regexp returns a compiled regular expression. It is safe for concurrent use.
type Regexp func() *regexp.Regexp

// MustCompile is regexp.MustCompile, put off until the result is first called.
// Inlined, it would add 2 KB to the program for each pattern.
//
//go:noinline
func MustCompile(pattern string) Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
