package cli

import (
	"fmt"
	"io"
	"iter"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/reading/files"
	"github.com/soilfield/soilfield/internal/simulation"
)

// maxSimulatedDays is a century, which keeps every time within the range of a time.Duration.
const maxSimulatedDays = 36500

type simulateOptions struct {
	localOptions
	readings string
	start    string
	days     int
}

func newSimulateCommand() *cobra.Command {
	var o simulateOptions
	cmd := &cobra.Command{
		Use:   "simulate FIELD.yaml [FORCING]",
		Short: "Run the soil of spec.simulation forward",
		Long: `Simulate runs the true soil of spec.simulation and prints its water balance. FORCING
is a file with the columns that spec.surface names, and sets the time to cover.
Without it, the weather is that of spec.simulation.`,
		Example: `  soilfield simulate config/samples/paper.yaml --readings readings.csv
  soilfield simulate north.yaml weather.csv --profile truth.csv -o json`,
		Args: arguments(1, 2),
		RunE: o.run,
	}
	o.bind(cmd, "the water balance and the last profile")
	flags := cmd.Flags()
	flags.StringVar(&o.readings, "readings", "", "Write what the field's sensors would read to this CSV `FILE`")
	flags.StringVar(&o.start, "start", "", "With no FORCING, start at this `TIME`, such as 2025-06-01 (default: so as to end last midnight)")
	flags.IntVar(&o.days, "days", 0, "With no FORCING, run for `N` days (default: spec.simulation.historyDays)")
	return cmd
}

func (o *simulateOptions) run(cmd *cobra.Command, args []string) error {
	sf, cfg, err := o.load(cmd, args)
	if err != nil {
		return err
	}
	out := o.outputs(cmd)
	defer out.discard()
	watcher, err := o.watcher(out, &sf.Spec, cfg)
	if err != nil {
		return err
	}
	var result simulated
	if len(args) > 1 {
		result, err = o.onForcing(cmd, &sf.Spec, args[1], cfg.Period, watcher)
	} else {
		result, err = o.onOwnWeather(cmd, &sf.Spec, watcher)
	}
	if err != nil {
		return err
	}
	if err := out.commit(); err != nil {
		return err
	}
	switch {
	case o.format != "":
		return o.format.print(cmd.OutOrStdout(), result)
	case out.tookStdout:
		return nil
	}
	return result.summarise(cmd.OutOrStdout())
}

// watcher starts the files that the flags ask for.
func (o *simulateOptions) watcher(out *outputs, spec *v1alpha1.SoilFieldSpec, cfg estimator.Config) (w simulation.Watcher, err error) {
	profile, err := o.profileWriter(out, cfg)
	if err != nil {
		return w, err
	}
	if profile != nil {
		w.Step = profile.Write
	}
	if o.readings == "" {
		return w, nil
	}
	file, err := out.create("--readings", o.readings, csvFile)
	if err != nil {
		return w, err
	}
	log := simulation.NewLog(file, spec)
	out.beforeCommit(log.Flush)
	w.Readings = log.Write
	return w, nil
}

func (o *simulateOptions) onForcing(cmd *cobra.Command, spec *v1alpha1.SoilFieldSpec, path string, period time.Duration, w simulation.Watcher) (simulated, error) {
	if cmd.Flags().Changed("start") || cmd.Flags().Changed("days") {
		return simulated{}, usageErrorf("the forcing sets the time to cover, so leave out --start and --days")
	}
	channels, err := simulation.ForcingChannels(spec)
	if err != nil {
		return simulated{}, err
	}
	// A forcing may be a scenario for years to come.
	record, read, err := files.Read(channels, []string{path}, time.Now().AddDate(0, 0, maxSimulatedDays))
	if err != nil {
		return simulated{}, err
	}
	warnOfReading(cmd, read)
	forcing, err := simulation.NewForcing(spec, channels, record)
	if err != nil {
		return simulated{}, fmt.Errorf("%s: %w", path, err)
	}
	soil, err := simulation.New(spec, forcing.Start)
	if err != nil {
		return simulated{}, err
	}
	result, err := simulate(cmd, soil, forcing.Weather(period), forcing.End, w)
	if forcing.Gaps > 0 {
		warn(cmd, fmt.Sprintf("%s: a surface channel has no value for %s in all; missing rain and irrigation count as none, "+
			"and missing reference ET is that of spec.simulation", path, forcing.Gaps))
	}
	return result, err
}

func (o *simulateOptions) onOwnWeather(cmd *cobra.Command, spec *v1alpha1.SoilFieldSpec, w simulation.Watcher) (simulated, error) {
	history := simulation.HistoryDays(spec)
	days := history
	if cmd.Flags().Changed("days") {
		days = o.days
	}
	if days < 1 || days > maxSimulatedDays {
		return simulated{}, usageErrorf("cannot simulate %d days: --days must be from 1 to %d", days, maxSimulatedDays)
	}
	start := simulation.Start(spec, time.Now()).AddDate(0, 0, history-days)
	if o.start != "" {
		var err error
		if start, err = parseTime(o.start, start.Location()); err != nil {
			return simulated{}, usageErrorf("--start: %w", err)
		}
	}
	if start.Year() < 1990 || start.Year() > 2100 {
		return simulated{}, usageErrorf("the run would start in %d; give a --start from 1990 to 2100", start.Year())
	}
	soil, err := simulation.New(spec, start)
	if err != nil {
		return simulated{}, err
	}
	end := start.AddDate(0, 0, days)
	return simulate(cmd, soil, soil.OwnWeather(end), end, w)
}

func simulate(cmd *cobra.Command, soil *simulation.Field, weather iter.Seq[estimator.Surface], end time.Time, w simulation.Watcher) (simulated, error) {
	start := soil.Time()
	bar := newProgress(cmd.ErrOrStderr(), "Simulating", int64(end.Sub(start)))
	defer bar.finish()
	w.Progress = func(now time.Time) error {
		bar.set(int64(now.Sub(start)))
		return cmd.Context().Err()
	}
	if err := soil.Run(weather, w); err != nil {
		return simulated{}, err
	}
	mm := func(metres float64) float64 { return math.Round(metres*1e7)/1e4 + 0 } // Adding zero turns -0 into 0.
	b := soil.Balance()
	return simulated{
		Start:   start.UTC(),
		End:     soil.Time().UTC(),
		Balance: balance{mm(b.Inflow), mm(b.Runoff), mm(b.Evaporation), mm(b.Transpiration), mm(b.Drainage), mm(b.StorageChange)},
		Profile: field.Profile(soil.Profile()),
	}, nil
}

// simulated is what simulate prints.
type simulated struct {
	Start   time.Time               `json:"start"`
	End     time.Time               `json:"end"`
	Balance balance                 `json:"balance"`
	Profile []v1alpha1.ProfilePoint `json:"profile"`
}

// balance says where the inflow, which is rain and irrigation, has gone.
type balance struct {
	InflowMm        float64 `json:"inflowMm"`
	RunoffMm        float64 `json:"runoffMm"`
	EvaporationMm   float64 `json:"evaporationMm"`
	TranspirationMm float64 `json:"transpirationMm"`
	DrainageMm      float64 `json:"drainageMm"`
	StorageChangeMm float64 `json:"storageChangeMm"`
}

func (s simulated) summarise(w io.Writer) error {
	b, top, bottom := s.Balance, s.Profile[0], s.Profile[len(s.Profile)-1]
	_, err := fmt.Fprintf(w, `Simulated %s to %s.

Rain and irrigation %9.2f mm
  Runoff            %9.2f mm
  Evaporation       %9.2f mm
  Transpiration     %9.2f mm
  Drainage          %9.2f mm
  Change in storage %9.2f mm

Moisture ends at %.3f m³/m³ at the top and %.3f at the bottom.
`, s.Start.Format(time.RFC3339), s.End.Format(time.RFC3339),
		b.InflowMm, b.RunoffMm, b.EvaporationMm, b.TranspirationMm, b.DrainageMm, b.StorageChangeMm, top.Moisture, bottom.Moisture)
	return err
}
