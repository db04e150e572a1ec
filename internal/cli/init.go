package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/soilfield/soilfield/internal/reading/draft"
	"github.com/soilfield/soilfield/internal/reading/files"
)

func newInitCommand() *cobra.Command {
	var name string
	cmd := &cobra.Command{
		Use:   "init FILE...",
		Short: "Draft a SoilField from the columns of files of readings",
		Long: `Init prints a SoilField whose channels read the files' columns. Guesses are
marked "check". What a file cannot tell, such as a probe's depth, is left as
` + draft.Placeholder + `, and the field is refused until each is replaced. The depths of a
multi-depth probe get one node, and so share a pod.`,
		Example: `  soilfield init logger.dat > north.yaml
  soilfield init probes.xlsx weather.csv --name north > north.yaml`,
		Args: arguments(1, -1),
		RunE: func(cmd *cobra.Command, paths []string) error { return runInit(cmd, name, paths) },
	}
	cmd.Flags().StringVar(&name, "name", "", "The field's `NAME` (default: from the first file's)")
	return cmd
}

func runInit(cmd *cobra.Command, name string, paths []string) error {
	var d draft.Draft
	for _, path := range paths {
		content, err := readBeginning(path)
		if err != nil {
			return err
		}
		if err := d.Add(filepath.Base(path), content); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	if name == "" {
		name, _, _ = strings.Cut(filepath.Base(paths[0]), ".")
	}
	manifest, placeholders := d.Manifest(name)
	if _, err := io.WriteString(cmd.OutOrStdout(), manifest); err != nil {
		return err
	}
	next := `Review the lines marked "check"`
	if placeholders > 0 {
		next = fmt.Sprintf(`Replace each %s (%d in all), review the lines marked "check"`, draft.Placeholder, placeholders)
	}
	say(cmd.ErrOrStderr(), "%s, then run: soilfield validate FIELD.yaml %s", next, strings.Join(paths, " "))
	return nil
}

// readBeginning returns as many whole lines of a file as a draft needs.
func readBeginning(path string) ([]byte, error) {
	const enough = 8 << 20
	file, err := files.Open(path)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(io.LimitReader(file, enough))
	if len(content) == enough {
		content = content[:bytes.LastIndexAny(content, "\r\n")+1]
	}
	return content, errors.Join(err, file.Close())
}
