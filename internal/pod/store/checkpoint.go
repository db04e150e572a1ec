package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	bolt "go.etcd.io/bbolt"
)

// Position identifies the state of a field's estimator after a step.
type Position struct {
	// Step counts periods from the Unix epoch. It is zero before the first step.
	Step int64
	// Model is a digest of the estimator's configuration.
	Model uint64
	// Inputs is a digest of every input so far.
	Inputs uint64
	// Lineage is a digest of the outcome of every round so far.
	Lineage uint64
}

func (p Position) encode() []byte {
	value, _ := binary.Append(nil, binary.BigEndian, p)
	return value
}

func decodePosition(value []byte) (p Position, err error) {
	_, err = binary.Decode(value, binary.BigEndian, &p)
	return p, err
}

// Checkpoint is the estimator's state, with the estimates that led to it.
type Checkpoint struct {
	Position Position
	// State is nil where only a part of the history is to be stored.
	State []byte
	// History holds the estimates since the run's previous checkpoint.
	History History
	// First says that History starts at the field's first step, so that anything older is void.
	First bool
}

// ErrNoCheckpoint says that the store does not hold a position.
var ErrNoCheckpoint = errors.New("no such checkpoint")

// Save stores a checkpoint in place of any of the same step. It drops those of
// other models, and those whose step keep rejects.
func (s *Store) Save(c Checkpoint, keep func(step int64) bool) error {
	return s.update(func(tx *bolt.Tx) error {
		held, err := positions(tx)
		if err != nil {
			return err
		}
		checkpoints, states := tx.Bucket(checkpointsBucket), tx.Bucket(statesBucket)
		for _, p := range held {
			if p.Model != c.Position.Model {
				err = errors.Join(err, deleteRange(tx.Bucket(historyBucket), math.MinInt64, math.MaxInt64))
			}
			if p.Model != c.Position.Model || !keep(p.Step) {
				err = errors.Join(err, checkpoints.Delete(numberKey(p.Step)), states.Delete(numberKey(p.Step)))
			}
		}
		if key := numberKey(c.Position.Step); c.State != nil {
			err = errors.Join(err, put(checkpoints, key, c.Position.encode()), put(states, key, c.State))
		}
		return errors.Join(err, c.History.write(tx, c.First))
	})
}

// Checkpoints returns the positions held for a model, oldest first.
func (s *Store) Checkpoints(model uint64) (found []Position, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		held, err := positions(tx)
		for _, p := range held {
			if p.Model == model {
				found = append(found, p)
			}
		}
		return err
	})
	return found, err
}

func positions(tx *bolt.Tx) (held []Position, err error) {
	err = each(tx.Bucket(checkpointsBucket), math.MinInt64, math.MaxInt64, func(_ int64, value []byte) (bool, error) {
		p, err := decodePosition(value)
		held = append(held, p)
		return true, err
	})
	return held, err
}

// State returns the estimator's state at a position.
func (s *Store) State(at Position) (state []byte, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		key := numberKey(at.Step)
		held, err := get(tx.Bucket(checkpointsBucket), key)
		if err != nil {
			return err
		}
		if !bytes.Equal(held, at.encode()) {
			return fmt.Errorf("step %d: %w", at.Step, ErrNoCheckpoint)
		}
		value, err := get(tx.Bucket(statesBucket), key)
		state = bytes.Clone(value)
		return err
	})
	return state, err
}

// Forget drops the checkpoint of a step.
func (s *Store) Forget(step int64) error {
	return s.update(func(tx *bolt.Tx) error {
		key := numberKey(step)
		return errors.Join(tx.Bucket(checkpointsBucket).Delete(key), tx.Bucket(statesBucket).Delete(key))
	})
}
