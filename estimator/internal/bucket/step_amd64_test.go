package bucket

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func TestAVXIsDetectedAsLinuxDoes(t *testing.T) {
	info, err := os.ReadFile("/proc/cpuinfo")
	if err != nil {
		t.Skip(err)
	}
	if want := slices.Contains(strings.Fields(string(info)), "avx"); hasAVX != want {
		t.Errorf("hasAVX is %t, want %t", hasAVX, want)
	}
}
