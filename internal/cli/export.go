package cli

import (
	"fmt"
	"io"
	"maps"
	"net/url"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/soilfield/soilfield/internal/podapi"
)

var exportPaths = map[string]string{
	"readings":   podapi.ReadingsPath,
	"profile":    podapi.EstimatesPath,
	"parameters": podapi.ParametersPath,
}

type exportOptions struct {
	remoteOptions
	file     string
	from, to string
	depths   string
}

func newExportCommand() *cobra.Command {
	var o exportOptions
	cmd := &cobra.Command{
		Use:   "export URL|NAME [readings|profile|parameters]",
		Short: "Export a running field's readings or its history of estimates as CSV",
		Long: `Export writes one of a field's records as CSV. The default is its readings, which
restore the field when they are sent to a new one.`,
		Example: `  kubectl soilfield export north -f north-readings.csv
  kubectl soilfield export north profile --from 2025-06-01 --depths 0.1,0.3`,
		Args: cobra.MatchAll(arguments(1, 2), fieldOrURL),
		RunE: o.run,
	}
	flags := cmd.Flags()
	flags.StringVarP(&o.file, "file", "f", standardStream, "Write to this `FILE`, which appears only once the export is whole")
	flags.StringVar(&o.from, "from", "", "Leave out what is before this `TIME`, such as 2025-06-01 or 2025-06-01T12:00:00Z")
	flags.StringVar(&o.to, "to", "", "Leave out what is after this `TIME`")
	flags.StringVar(&o.depths, "depths", "", "The `LIST` of depths for the profile, in metres (default: each compartment's centre)")
	o.bind(cmd)
	completeField := cmd.ValidArgsFunction
	cmd.ValidArgsFunction = func(cmd *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
		if len(args) == 0 {
			return completeField(cmd, args, prefix)
		}
		return slices.Sorted(maps.Keys(exportPaths)), cobra.ShellCompDirectiveNoFileComp
	}
	return cmd
}

func (o *exportOptions) run(cmd *cobra.Command, args []string) error {
	record := "readings"
	if len(args) > 1 {
		record = args[1]
	}
	switch {
	case exportPaths[record] == "":
		return usageErrorf("there is no record %q: choose readings, profile or parameters, and name a file with -f", record)
	case o.depths != "" && record != "profile":
		return usageErrorf("--depths applies only to the profile")
	}
	r, err := o.connect(cmd, args[0])
	if err != nil {
		return err
	}
	defer r.close()
	query, err := o.query(r.zone())
	if err != nil {
		return err
	}
	out := newOutputs(cmd)
	defer out.discard()
	w, err := out.create("--file", o.file, csvFile)
	if err != nil {
		return err
	}
	if err := r.download(w, exportPaths[record]+"?"+query.Encode()); err != nil {
		return err
	}
	return out.commit()
}

func (o *exportOptions) query(zone *time.Location) (url.Values, error) {
	query := url.Values{}
	if o.depths != "" {
		query.Set("depths", o.depths)
	}
	var previous time.Time
	for _, bound := range []struct{ name, text string }{{"from", o.from}, {"to", o.to}} {
		if bound.text == "" {
			continue
		}
		t, err := parseTime(bound.text, zone)
		if err != nil {
			return nil, usageErrorf("--%s: %w", bound.name, err)
		}
		if t.Before(previous) {
			return nil, usageErrorf("--to is before --from, so the export would be empty")
		}
		previous = t
		query.Set(bound.name, t.UTC().Format(time.RFC3339))
	}
	return query, nil
}

// parseTime reads an RFC 3339 time, or a date as the midnight that starts it in zone.
func parseTime(text string, zone *time.Location) (time.Time, error) {
	for _, layout := range []string{time.RFC3339, time.DateOnly} {
		if t, err := time.ParseInLocation(layout, text, zone); err == nil {
			return t, nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a time such as 2025-06-01 or 2025-06-01T12:00:00Z", text)
}

// zone returns the field's time zone, or UTC if that is not known.
func (r *remote) zone() *time.Location {
	if r.field != nil {
		if zone, err := r.field.Spec.Location(); err == nil {
			return zone
		}
	}
	return time.UTC
}

// download copies the reply at path to w.
func (r *remote) download(w io.Writer, path string) error {
	ctx := r.cmd.Context()
	var body io.ReadCloser
	err := r.call(ctx, func(c *podapi.Client) (err error) {
		body, err = c.Get(ctx, path)
		return err
	})
	if err != nil {
		return err
	}
	defer body.Close()
	if _, err := io.Copy(w, body); err != nil {
		return fmt.Errorf("the export broke off: %w", err)
	}
	return nil
}
