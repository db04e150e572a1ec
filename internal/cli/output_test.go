package cli

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func expectUntouched(t *testing.T, path, content string) {
	t.Helper()
	if entries, err := os.ReadDir(filepath.Dir(path)); err != nil || len(entries) != 1 {
		t.Errorf("the directory holds %v, error %v", entries, err)
	}
	if got := contentOf(t, path); got != content {
		t.Errorf("%s now holds %.60q", path, got)
	}
}

func TestAnOutputNeverOverwritesAnInput(t *testing.T) {
	manifest := tempFile(t, "f.yaml", smallField)
	link := filepath.Join(t.TempDir(), "link.csv")
	if err := os.Symlink(manifest, link); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{manifest, link} {
		soilfield(t, "simulate", manifest, "--profile", path).fails(exitFailed, "is an input")
	}
	expectUntouched(t, manifest, smallField)
}

func TestAFlagThatSwallowsAnInputDoesNotOverwriteIt(t *testing.T) {
	manifest, june := tempFile(t, "f.yaml", smallField), tempFile(t, "june.csv", oneReading)
	soilfield(t, "estimate", manifest, "--report", june, "july.csv").fails(exitFailed, "exists and is not .html")
	soilfield(t, "export", "http://127.0.0.1:1", "-f", manifest).fails(exitFailed, "exists and is not .csv")
	expectUntouched(t, june, oneReading)
	expectUntouched(t, manifest, smallField)
}

func TestAFullDiskIsReportedByFlagAndPath(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("there is no device that is always full")
	}
	soilfield(t, "simulate", tempFile(t, "f.yaml", smallField), "--profile", "/dev/full").fails(exitFailed, "--profile /dev/full: no space left")
}

func TestAFailedCommandLeavesItsOutputsAsTheyWere(t *testing.T) {
	manifest, profile := tempFile(t, "f.yaml", smallField), tempFile(t, "profile.csv", "earlier")
	soilfield(t, "simulate", manifest, "--profile", profile, "--readings", profile).fails(exitFailed, "another flag writes that file")
	soilfield(t, "simulate", manifest, "--profile", profile, "--readings", "missing/r.csv").fails(exitFailed, "--readings missing/r.csv: no such file")
	soilfield(t, "simulate", manifest, "--profile", filepath.Dir(profile)+"/results/").fails(exitFailed, "not the name of a file")

	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	if code := Run(interrupted, []string{"soilfield", "simulate", manifest, "--profile", profile}, nil, io.Discard, io.Discard); code != exitInterrupted {
		t.Errorf("exit code %d after an interrupt", code)
	}
	expectUntouched(t, profile, "earlier")
}

func TestAnOutputIsWrittenThroughALinkOrToADevice(t *testing.T) {
	manifest, target := tempFile(t, "f.yaml", smallField), tempFile(t, "profile.csv", "earlier")
	link := filepath.Join(t.TempDir(), "latest.csv")
	if err := os.Symlink(target, link); err != nil {
		t.Fatal(err)
	}
	soilfield(t, "simulate", manifest, "--days", "1", "--profile", link, "--readings", os.DevNull).succeeds()
	if info, err := os.Stat(target); err != nil || info.Mode().Perm() != 0o600 || !strings.HasPrefix(contentOf(t, target), "time,") {
		t.Errorf("the link's target was not rewritten with its mode kept: %v, %v", info, err)
	}
}

func TestAReadOnlyFileIsNotReplaced(t *testing.T) {
	kept := tempFile(t, "kept.csv", "earlier")
	if err := os.Chmod(kept, 0o400); err != nil {
		t.Fatal(err)
	}
	soilfield(t, "simulate", tempFile(t, "f.yaml", smallField), "--profile", kept).fails(exitFailed, "read-only")
	expectUntouched(t, kept, "earlier")
}

func TestAnotherNameForStandardOutputIsAppendedTo(t *testing.T) {
	path := tempFile(t, "all.csv", "earlier\n")
	stdout, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer stdout.Close()
	code := Run(t.Context(), []string{"soilfield", "simulate", "-", "--days", "1", "--profile", path}, strings.NewReader(smallField), stdout, io.Discard)
	if got := contentOf(t, path); code != 0 || !strings.HasPrefix(got, "earlier\ntime,") {
		t.Errorf("exit code %d, and the file holds %.40q", code, got)
	}
}

func TestAClosedPipeEndsTheCommandQuietly(t *testing.T) {
	reader, stdout, err := os.Pipe()
	if err != nil || reader.Close() != nil {
		t.Fatal(err)
	}
	defer stdout.Close()
	var stderr strings.Builder
	profile := tempFile(t, "profile.csv", "earlier")
	code := Run(t.Context(), []string{"soilfield", "simulate", "-", "--readings", "-", "--profile", profile}, strings.NewReader(smallField), stdout, &stderr)
	if code != exitBrokenPipe || stderr.Len() > 0 {
		t.Errorf("exit code %d: %s", code, &stderr)
	}
	expectUntouched(t, profile, "earlier")
}
