package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/manifest"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
	"github.com/soilfield/soilfield/internal/reading/draft"
)

type validateOptions struct {
	name   string
	strict bool
}

func newValidateCommand() *cobra.Command {
	var o validateOptions
	cmd := &cobra.Command{
		Use:   "validate FIELD.yaml [FILE...]",
		Short: "Check manifests offline, and see what a field takes from files of readings",
		Long: `Validate refuses the same SoilFields as the API server, and needs no cluster.
Further .yaml files and directories are checked as manifests too, and objects of
other kinds are passed over. Any other file is read as readings: validate says
what each channel matched and what was dropped, and fails if a channel has
values but can use none.`,
		Example: `  soilfield validate north.yaml logger.dat
  soilfield validate fields/
  kustomize build farms/north | soilfield validate -`,
		Args: arguments(1, -1),
		RunE: o.run,
	}
	cmd.Flags().StringVar(&o.name, "field", "", "The `NAME` of the SoilField that reads the files, if there are several")
	cmd.Flags().BoolVar(&o.strict, "strict", false, "Fail also if any value is dropped, or any channel finds nothing in the files")
	return cmd
}

func (o *validateOptions) run(cmd *cobra.Command, args []string) error {
	manifests, readings := args[:1:1], []string(nil)
	for _, path := range args[1:] {
		if info, err := os.Stat(path); isYAML(path) || (err == nil && info.IsDir()) {
			manifests = append(manifests, path)
		} else {
			readings = append(readings, path)
		}
	}
	fields, err := checkManifests(cmd, manifests)
	if err != nil || len(readings) == 0 {
		return err
	}
	sf, err := manifest.Choose(strings.Join(manifests, ", "), fields, o.name)
	if err != nil {
		return err
	}
	return o.checkReadings(cmd, sf, readings)
}

func isYAML(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".yaml" || extension == ".yml"
}

// checkManifests goes on past a bad manifest, so that one run of a pipeline shows every fault.
func checkManifests(cmd *cobra.Command, roots []string) ([]*v1alpha1.SoilField, error) {
	var valid []*v1alpha1.SoilField
	var faults []error
	for _, root := range roots {
		paths, err := manifestsAt(root)
		faults = append(faults, err)
		for _, path := range paths {
			fields, err := checkManifest(cmd, path)
			valid = append(valid, fields...)
			if !errors.Is(err, manifest.ErrNoField) {
				faults = append(faults, err)
			}
		}
	}
	if err := errors.Join(faults...); err != nil || len(valid) > 0 {
		return valid, err
	}
	return nil, fmt.Errorf("%s %w", strings.Join(roots, ", "), manifest.ErrNoField)
}

// manifestsAt returns root itself, or the YAML files under it that are not hidden.
func manifestsAt(root string) ([]string, error) {
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return []string{root}, nil // Reading it will say what is wrong.
	}
	var paths []string
	err := fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", root, err)
		case entry.IsDir() && path != "." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		case !entry.IsDir() && isYAML(path):
			paths = append(paths, filepath.Join(root, path))
		}
		return nil
	})
	return paths, err
}

func checkManifest(cmd *cobra.Command, path string) ([]*v1alpha1.SoilField, error) {
	path, fields, err := readManifest(cmd, path)
	for _, sf := range fields {
		_, configErr := field.Config(&sf.Spec)
		_, channelsErr := reading.NewChannels(&sf.Spec)
		if fault := errors.Join(configErr, channelsErr, draft.CheckFilledIn(&sf.Spec)); fault != nil {
			err = errors.Join(err, fmt.Errorf("%s: %s: %w", path, sf.Name, fault))
			continue
		}
		say(cmd.OutOrStdout(), "%s: SoilField %s is valid%s", path, sf.Name, describePods(&sf.Spec))
	}
	return fields, err
}

// describePods names a field's pods unless each is a sensor's own, so that a misspelt node shows.
func describePods(spec *v1alpha1.SoilFieldSpec) string {
	pods := podapi.PodNames(spec)
	if slices.EqualFunc(pods, spec.Sensors, func(pod string, s v1alpha1.Sensor) bool { return pod == s.Name }) {
		return ""
	}
	return " (pods: " + strings.Join(pods, ", ") + ")"
}
