// Package must ends a test at an error in its set-up. Only tests import it.
package must

import "testing"

// Value returns the result of a call, and panics if the call failed.
func Value[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Succeed fails the test if err is not nil.
func Succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
