package pod

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/pod/mqtt"
	"github.com/soilfield/soilfield/internal/pod/peer"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
)

// recentDeliveries is how many of the broker's last values are kept, to tell when it repeats one.
const recentDeliveries = 512

// endSessionTimeout keeps a broker that does not answer from holding up a pod that stops.
const endSessionTimeout = 3 * time.Second

var errConnecting = errors.New("connecting to the broker")

// broker is the pod's subscription. Every pod of a field has its own, so that
// messages sent at QoS 0 are caught while any one pod is up.
type broker struct {
	spec *v1alpha1.MQTT
	// stop ends the subscription, if there is one, and waits for that.
	stop func()
	// endSession makes the broker forget the subscription once it has stopped, and leaving says that this is due when the pod does.
	endSession func()
	leaving    bool
	// state is why the pod is not subscribed, or nil if it is or need not be.
	state latestError

	mu     sync.Mutex
	recent []reading.Reading
}

// follow subscribes anew only if spec.mqtt has changed, so that other edits drop no message.
func (b *broker) follow(p *pod, f *podapi.Field) {
	b.leaving = slices.Contains(f.Former, p.Sensor)
	var spec *v1alpha1.MQTT
	if f.Spec.MQTT != nil && len(f.Spec.MQTT.Topics) > 0 {
		spec = new(*f.Spec.MQTT)
		spec.Publish = nil // Publishing has a connection of its own.
	}
	if reflect.DeepEqual(b.spec, spec) {
		return
	}
	b.disconnect(b.spec != nil && (spec == nil || spec.URL != b.spec.URL))
	if b.spec = spec; b.spec == nil {
		return
	}
	b.state.set(errConnecting)
	settings := mqtt.Settings{
		Spec:      *b.spec,
		ClientID:  clientID(f.UID, p.Sensor),
		SecretDir: filepath.Join(p.ConfigDir, podapi.MQTTDir),
		OnState: func(err error) {
			if b.state.set(err) {
				p.log.Info("the broker's state changed", "subscribed", err == nil, "error", errorText(err))
			}
		},
	}
	ctx, cancel := context.WithCancel(context.Background())
	var wg sync.WaitGroup
	wg.Go(func() {
		if err := mqtt.Run(ctx, settings, func(m mqtt.Message) error { return b.deliver(ctx, p, m) }); err != nil && ctx.Err() == nil {
			settings.OnState(err)
		}
	})
	b.endSession = func() {
		ctx, cancel := context.WithTimeout(context.Background(), endSessionTimeout)
		defer cancel()
		if err := mqtt.EndSession(ctx, settings); err != nil {
			p.log.Warn("could not end the session at the broker", "error", err)
		}
	}
	b.stop = func() {
		cancel()
		wg.Wait()
	}
}

// close ends the subscription. The broker goes on queueing for a pod that will be back.
func (b *broker) close() { b.disconnect(b.leaving) }

func (b *broker) disconnect(forGood bool) {
	if b.stop != nil {
		b.stop()
		if forGood {
			b.endSession()
		}
	}
	b.stop = nil
	b.state.set(nil)
}

// clientID is the same after a restart, so that the broker keeps the session, and
// fits the 23 letters and digits that every broker must accept.
func clientID(uid, sensor string) string {
	sum := sha256.Sum256([]byte(uid + "/" + sensor))
	return fmt.Sprintf("soilfield%x", sum[:7])
}

// deliver fails only if the readings could not be stored, so that the broker sends
// them again. A message that cannot be read is counted, and then acknowledged.
func (b *broker) deliver(ctx context.Context, p *pod, m mqtt.Message) error {
	e := p.engine.Load()
	in := intake{engine: e}
	var repeated int64
	receipt, _ := in.read(ctx, bytes.NewReader(m.Payload), reading.Origin{Topic: m.Topic, Delayed: m.Delayed}, func(r reading.Reading) {
		if b.repeats(r) {
			repeated++
		}
	})
	// Every pod gets the message, so only one counts it. That a peer's copy
	// reached the store first does not make it a repeat.
	if in.failure == nil && e.countsMessages() {
		counts := receipt.ReadingCounts
		counts.Stored, counts.Repeated = max(counts.Stored+counts.Repeated-repeated, 0), repeated
		p.count(counts)
	}
	return in.failure
}

// countsMessages reports whether this pod is the one that counts the broker's messages. That is the
// leader, or if the broker has no connection to spare for it, the first by name of those that have one.
func (e *engine) countsMessages() bool {
	leader := e.roster.State().Leader
	return e.leads() || !slices.ContainsFunc(e.roster.Peers(), func(p peer.Peer) bool {
		return p.Reachable && p.State.Subscribed && (p.Name == leader || p.Name < e.name)
	})
}

func (b *broker) repeats(r reading.Reading) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	repeats := slices.ContainsFunc(b.recent, func(seen reading.Reading) bool {
		return reading.Compare(r, seen) == 0 || reading.Repeats(r, seen)
	})
	b.recent = append(b.recent[max(len(b.recent)+1-recentDeliveries, 0):], r)
	return repeats
}
