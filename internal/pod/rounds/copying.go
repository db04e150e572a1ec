package rounds

import (
	"context"
	"errors"
	"slices"

	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/pod/store"
)

// bringUp has a member take the checkpoint at r.at from the lender. A member with room also takes the history
// and the earlier checkpoints, from the last one that the two have in common.
func (r *run) bringUp(ctx context.Context, s *seat) error {
	var common store.Position
	var lacking []store.Position
	for _, p := range r.lender.Stored {
		switch {
		case p.Step > r.at.Step:
		case slices.Contains(s.Stored, p):
			common, lacking = p, nil
		default:
			lacking = append(lacking, p)
		}
	}
	if s.Full {
		// It stores nothing more, and learns from the run's start how much of its history still holds.
		var err error
		if common, err = r.timeline.lastBorneOut(s.Stored); err != nil {
			return err
		}
		lacking = []store.Position{r.at}
	}
	if err := r.begin(ctx, []*seat{s}, func(*seat) (store.Position, []int) { return common, nil }); err != nil {
		return err
	}
	for after := r.timeOf(common.Step).Unix(); len(lacking) > 0; {
		lent, err := r.ask(ctx, []*seat{r.lender}, func(*seat) Request {
			return Request{Lend: &Lend{To: lacking[0], After: after, NoHistory: s.Full}}
		})
		if err != nil {
			return err
		}
		page := lent[0].Copy
		if page == nil || page.State == nil && page.History.Empty() {
			return &memberError{r.lender.Name, errors.New("it lent nothing")}
		}
		if _, err := r.turn(ctx, []*seat{s}, func(*seat) Turn { return Turn{Copy: page} }); err != nil {
			return err
		}
		if !page.History.Empty() {
			after = page.History.Last()
		}
		if page.State != nil {
			lacking = lacking[1:]
		}
	}
	return nil
}

// lend returns the next page of history before a checkpoint. The history is that checkpoint's
// own, because no save can come between the two reads, and a save drops the checkpoints that it outdates.
func (m *Member) lend(l *Lend) (c *Copy, err error) {
	state, err := m.state(l.To)
	if err != nil {
		return nil, err
	}
	c = &Copy{Gap: l.NoHistory || l.To == m.shortage.unstored.Position}
	if !c.Gap {
		until := m.timeOf(l.To.Step).Unix()
		if c.History, err = m.Store.HistoryPage(l.After, until); err != nil || !c.History.Empty() && c.History.Last() < until {
			return c, err
		}
	}
	// A pod that takes no steps would otherwise never find out that it lends a checkpoint which none can read.
	if _, err := m.estimateAt(l.To); err != nil {
		return nil, err
	}
	c.Position, c.State = l.To, state
	return c, nil
}

// takeCopy stores a page of history, and shows the estimate of the checkpoint that comes with it.
func (m *Member) takeCopy(c *Copy) (Move, error) {
	if c.State == nil {
		m.save(c)
		return Move{}, nil
	}
	group, err := estimator.NewGroup(m.Config, anySensor, nil, c.State)
	if err != nil {
		return Move{}, err
	}
	m.save(c)
	m.showEstimate(c.Position, group.Estimate())
	return Move{At: c.Position}, nil
}
