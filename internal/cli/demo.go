package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/cli/loopback"
	"github.com/soilfield/soilfield/internal/cli/render"
	"github.com/soilfield/soilfield/internal/cli/samples"
	"github.com/soilfield/soilfield/internal/manifest"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
	"github.com/soilfield/soilfield/internal/simulation"
)

// demoPoll is how often the demo asks whether the servers have caught up.
const demoPoll = 50 * time.Millisecond

func newDemoCommand() *cobra.Command {
	var method string
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Watch four estimator servers learn a simulated soil",
		Long: `Demo runs the paper's field with one estimator server for each of its four sensors, on
loopback. The servers are those of the cluster's pods: they take readings over
HTTP and exchange their rounds over mutual TLS. The demo sends them ten simulated
days, shows the parameters as they converge, and ends with the profile beside the truth.`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			source, ok := map[string][]byte{"adaptive": samples.Paper, "published": samples.PaperPublished}[strings.ToLower(method)]
			if !ok {
				return usageErrorf("--method: %q is neither Adaptive nor Published", method)
			}
			fields, err := manifest.Read("the sample", bytes.NewReader(source))
			if err != nil {
				return err
			}
			return runDemo(cmd.Context(), cmd.OutOrStdout(), fields[0])
		},
	}
	cmd.Flags().StringVar(&method, "method", "Adaptive", "The `METHOD` of estimation: Adaptive or Published")
	completeFlag(cmd, "method", cobra.FixedCompletions([]string{"Adaptive", "Published"}, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

// demo plays the sensors of a simulated field.
type demo struct {
	out   io.Writer
	field *v1alpha1.SoilField
	soil  *simulation.Field
	start time.Time
}

func runDemo(ctx context.Context, out io.Writer, sf *v1alpha1.SoilField) error {
	d := &demo{out: out, field: sf, start: simulation.Start(&sf.Spec, time.Now())}
	var err error
	if d.soil, err = simulation.New(&sf.Spec, d.start); err != nil {
		return err
	}
	// The servers are not told the true soil.
	told := podapi.Field{Name: sf.Name, UID: "demo", Spec: sf.Spec}
	told.Spec.Simulation = nil
	return loopback.Run(ctx, told, d.play)
}

func (d *demo) play(ctx context.Context, pods []*podapi.Client) error {
	for i, pod := range podapi.Pods(&d.field.Spec) {
		fmt.Fprintf(d.out, "Estimator of %s, %s: %s\n", pod.Name, d.depthsOf(pod), pods[i].URL)
	}
	fmt.Fprintf(d.out, "\n"+demoRow, "AFTER", "θs", "θr", "α 1/m", "n", "K_sat m/s", "NODES DIFFER", "PROFILE RMSE", "CONVERGED")
	for i, elapsed := range demoStops(simulation.HistoryDays(&d.field.Spec)) {
		// Any server takes any reading.
		if err := d.send(ctx, pods[i%len(pods)], d.start.Add(elapsed)); err != nil {
			return err
		}
		status, err := d.await(ctx, pods[0], len(pods))
		if err != nil {
			return err
		}
		d.field.Status = *status
		d.printRow(elapsed, status)
	}
	truth := simulation.TrueSoil(&d.field.Spec)
	fmt.Fprintf(d.out, "%-6s %6.3f %6.3f %6.2f %6.3f %10.2e\n\n", "truth", truth[0].ThetaS, truth[0].ThetaR, truth[0].Alpha, truth[0].N, truth[0].KSat)
	options := render.OptionsFor(d.out)
	options.Truth, options.TrueSoil = d.soil.Profile(), truth
	d.field.Status.Simulated = true
	return render.Status(d.out, d.field, options)
}

func (d *demo) depthsOf(pod podapi.Pod) string {
	if len(pod.Sensors) == 0 {
		return "with no sensor"
	}
	var depths []string
	for _, i := range pod.Sensors {
		depths = append(depths, fmt.Sprintf("%2.0f", d.field.Spec.Sensors[i].DepthMeters*100))
	}
	return "at " + strings.Join(depths, ", ") + " cm"
}

// demoStops are close together at first, when the estimate changes most.
func demoStops(days int) []time.Duration {
	stops := []time.Duration{time.Hour, 6 * time.Hour, 16 * time.Hour}
	for day := range days {
		stops = append(stops, time.Duration(day+1)*24*time.Hour)
	}
	return stops
}

func (d *demo) send(ctx context.Context, pod *podapi.Client, until time.Time) error {
	var file bytes.Buffer
	w := reading.NewWriter(&file)
	for !d.soil.Due().After(until) {
		readings, err := d.soil.Next()
		if err != nil {
			return err
		}
		for _, r := range readings {
			if err := w.Write(r); err != nil {
				return err
			}
		}
	}
	if err := w.Flush(); err != nil {
		return err
	}
	_, err := pod.Send(ctx, &file)
	return err
}

// await returns the status that all the pods have reached together for the soil's present time.
func (d *demo) await(ctx context.Context, pod *podapi.Client, members int) (*v1alpha1.SoilFieldStatus, error) {
	for ; ; time.Sleep(demoPoll) {
		report, err := pod.Report(ctx)
		switch {
		case err != nil:
			return nil, err
		case report.EstimateError != "":
			return nil, errors.New(report.EstimateError)
		case !report.Pending && len(report.Members) == members && !report.EstimateTime().Before(d.soil.Time()):
			return report.Status, nil
		}
	}
}

const demoRow = "%-6s %6s %6s %6s %6s %10s %13s %13s  %s\n"

func (d *demo) printRow(elapsed time.Duration, status *v1alpha1.SoilFieldStatus) {
	after := fmt.Sprintf("%.0f h", elapsed.Hours())
	if elapsed >= 24*time.Hour {
		after = fmt.Sprintf("%.0f d", elapsed.Hours()/24)
	}
	thetaS, thetaR, alpha, n, kSat, differ, rmse := "-", "-", "-", "-", "-", "-", "-"
	if len(status.Layers) > 0 {
		if b := status.Layers[0].Beta; b != nil {
			thetaS, thetaR = fmt.Sprintf("%.3f", b.ThetaS.Value), fmt.Sprintf("%.3f", b.ThetaR.Value)
			alpha, n = fmt.Sprintf("%.2f", b.AlphaPerMeter.Value), fmt.Sprintf("%.3f", b.ShapeN.Value)
		}
		if k := status.Layers[0].KSatMetersPerSecond; k != nil {
			kSat = fmt.Sprintf("%.2e", k.Value)
		}
	}
	if status.Disagreement != nil {
		differ = fmt.Sprintf("%.4f", *status.Disagreement)
	}
	if len(status.Profile) > 0 {
		rmse = fmt.Sprintf("%.4f", profileError(status.Profile, d.soil.Profile()))
	}
	converged := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionConverged)
	fmt.Fprintf(d.out, demoRow, after, thetaS, thetaR, alpha, n, kSat, differ, rmse, converged.Status)
}

// profileError returns the root mean square error of moisture over the compartments.
func profileError(profile []v1alpha1.ProfilePoint, truth []estimator.Point) float64 {
	sum := 0.0
	for i, p := range profile {
		diff := p.Moisture - truth[i].Moisture.Value
		sum += diff * diff
	}
	return math.Sqrt(sum / float64(len(profile)))
}
