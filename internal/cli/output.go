package cli

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// The kinds of file that commands write.
const (
	csvFile  = ".csv"
	htmlFile = ".html"
)

// inputExtensions mark the files that users keep their fields and readings in.
var inputExtensions = []string{".yaml", ".yml", csvFile, ".dat", ".xlsx"}

// outputs are the files that one command writes. Each grows under a temporary
// name, and takes its own only once the whole command has succeeded.
type outputs struct {
	cmd     *cobra.Command
	files   []outputFile
	flushes []func() error
	// tookStdout says that one of the files is standard output.
	tookStdout bool
}

type outputFile struct {
	file *os.File
	// target is the final name. It is empty for a device or a pipe, which is written in place.
	target string
	// label is the flag and the path as the user gave them.
	label string
}

func (f outputFile) Write(data []byte) (int, error) {
	n, err := f.file.Write(data)
	return n, f.explain(err)
}

// explain names the file as the user did, and not by its temporary name.
func (f outputFile) explain(err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && !readerLeft(err) {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", f.label, err)
}

// newOutputs returns outputs that refuse to overwrite the command's inputs. Defer discard, and end with commit.
func newOutputs(cmd *cobra.Command) *outputs { return &outputs{cmd: cmd} }

// create starts the file that a flag names, which is a csvFile or an htmlFile.
func (o *outputs) create(flag, path, kind string) (io.Writer, error) {
	if path == standardStream || isStream(o.cmd.OutOrStdout(), path) {
		if o.tookStdout {
			return nil, usageErrorf("%s: standard output is already in use", flag)
		}
		o.tookStdout = true
		return o.cmd.OutOrStdout(), nil
	}
	f, err := o.open(path, kind)
	f.label = flag + " " + path
	if err != nil {
		return nil, f.explain(err)
	}
	o.files = append(o.files, f)
	if f.target != "" {
		// An interrupted command may be stuck in a read, and be ended before it can discard anything.
		context.AfterFunc(o.cmd.Context(), func() { _ = os.Remove(f.file.Name()) })
	}
	return f, nil
}

func (o *outputs) open(path, kind string) (outputFile, error) {
	existing, err := os.Stat(path)
	switch {
	case path == "" || os.IsPathSeparator(path[len(path)-1]):
		return outputFile{}, errors.New("that is not the name of a file")
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return outputFile{}, err
	case o.isInput(path, existing):
		return outputFile{}, errors.New("that file is an input, and would be overwritten")
	case !existing.Mode().IsRegular():
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		return outputFile{file: file}, err
	case existing.Mode().Perm()&0o200 == 0:
		return outputFile{}, errors.New("that file is read-only") // A rename would not notice.
	case isOtherKind(path, kind):
		return outputFile{}, fmt.Errorf("that file exists and is not %s, so it is left alone; the flag names the file to write", kind)
	}
	target, err := resolve(path)
	if err != nil {
		return outputFile{}, err
	}
	for _, other := range o.files {
		if other.target == target {
			return outputFile{}, errors.New("another flag writes that file too")
		}
	}
	mode := fs.FileMode(0o666)
	if existing != nil {
		mode = existing.Mode().Perm()
	}
	temporary := filepath.Join(filepath.Dir(target), ".soilfield-"+rand.Text())
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return outputFile{file: file, target: target}, err
}

func (o *outputs) isInput(path string, file fs.FileInfo) bool {
	for _, name := range inputsOf(o.cmd) {
		input, err := os.Stat(name)
		if err == nil && os.SameFile(file, input) || name == standardStream && isStream(o.cmd.InOrStdin(), path) {
			return true
		}
	}
	return false
}

// isOtherKind catches an input that a flag has swallowed, as in `--report june.csv july.csv` or `export -f north.yaml`.
func isOtherKind(path, kind string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension != kind && slices.Contains(inputExtensions, extension)
}

// isStream reports whether path is another name for a standard stream, such as /dev/stdout or the target of a >.
func isStream(stream any, path string) bool {
	file, ok := stream.(*os.File)
	if !ok || path == os.DevNull {
		return false
	}
	open, err := file.Stat()
	named, pathErr := os.Stat(path)
	return err == nil && pathErr == nil && os.SameFile(open, named)
}

// resolve returns the absolute name of a file that need not exist, with links
// followed, so that a rename replaces the file and not a link to it.
func resolve(path string) (string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target, nil
	}
	dir, err := filepath.EvalSymlinks(filepath.Dir(path))
	return filepath.Join(dir, filepath.Base(path)), err
}

// beforeCommit has commit call flush first.
func (o *outputs) beforeCommit(flush func() error) { o.flushes = append(o.flushes, flush) }

// commit gives every file its name, once all of them are safely written.
func (o *outputs) commit() error {
	for _, flush := range o.flushes {
		if err := flush(); err != nil {
			return err
		}
	}
	for _, f := range o.files {
		var err error
		if f.target != "" {
			err = f.file.Sync()
		}
		if err := errors.Join(err, f.file.Close()); err != nil {
			return f.explain(err)
		}
	}
	for _, f := range o.files {
		if f.target == "" {
			continue
		}
		if err := os.Rename(f.file.Name(), f.target); err != nil {
			return f.explain(errors.Unwrap(err))
		}
	}
	o.files = nil
	return nil
}

// discard removes whatever was not committed.
func (o *outputs) discard() {
	for _, f := range o.files {
		_ = f.file.Close()
		if f.target != "" {
			_ = os.Remove(f.file.Name())
		}
	}
}
