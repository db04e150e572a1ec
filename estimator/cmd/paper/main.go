// Command paper repeats the simulations of Yin, Bo, Liu and Huang, "A consensus-based approach for
// parameter and state estimation of agro-hydrological systems", over many seeds. It prints the
// tables of docs/paper-results.md and draws the paper's figures. It lies under estimator/ because
// the paper's centralised rival needs the internal solver.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"

	"golang.org/x/sync/errgroup"
)

func main() {
	seeds := flag.Int("seeds", 20, "number of seeds")
	out := flag.String("out", "bin/paper", "directory for the figures")
	flag.Parse()
	log.SetFlags(0)
	if *seeds < 1 {
		log.Fatal("-seeds must be at least 1")
	}
	if err := reproduce(*seeds, *out); err != nil {
		log.Fatal(err)
	}
}

func reproduce(seeds int, out string) error {
	if err := os.MkdirAll(out, 0o750); err != nil {
		return err
	}
	trials := make([]*trial, seeds)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range trials {
		group.Go(func() (err error) {
			if trials[i], err = runTrial(uint64(i + 1)); err != nil {
				return fmt.Errorf("seed %d: %w", i+1, err)
			}
			log.Printf("seed %d of %d is done", i+1, seeds)
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	fmt.Print(tables(trials))
	if err := drawFigures(trials, out); err != nil {
		return err
	}
	log.Printf("the figures are in %s", out)
	return nil
}
