package pod

import (
	"cmp"
	"context"
	"path/filepath"
	"time"

	"github.com/soilfield/soilfield/internal/pod/publish"
	"github.com/soilfield/soilfield/internal/pod/wait"
	"github.com/soilfield/soilfield/internal/podapi"
)

const (
	// publishInterval is how often the published advice is held against the estimate and the clock.
	publishInterval = 2 * time.Second
	// publishRetry is the wait after the broker has failed.
	publishRetry = 10 * time.Second
)

// publishAdvice keeps the field's advice on its topic until ctx ends, whenever this pod leads the field.
// It sets state to why it cannot.
func (p *pod) publishAdvice(ctx context.Context, state *latestError) {
	publisher := publish.Publisher{SecretDir: filepath.Join(p.ConfigDir, podapi.MQTTDir)}
	for pause := publishInterval; wait.Sleep(ctx, pause); {
		err := p.publishOnce(ctx, &publisher)
		if ctx.Err() == nil && cmp.Or(err, state.get()) != nil && state.set(err) {
			p.log.Info("the state of publishing changed", "error", errorText(err))
		}
		if pause = publishInterval; err != nil {
			pause = publishRetry
		}
	}
}

func (p *pod) publishOnce(ctx context.Context, publisher *publish.Publisher) error {
	e := p.engine.Load()
	if e == nil || e.Spec.MQTT == nil || !e.leads() {
		publisher.Forget()
		return nil
	}
	// A pod that is still on its way to the field's estimate must not replace good advice with older or none.
	shown := e.showing()
	if !e.replica.Synced() || shown.progress.CatchingUp() || shown.status == nil && shown.pending {
		return nil
	}
	return publisher.Update(ctx, &e.Field, e.withCaveat(shown.status), time.Now())
}
