package store

import (
	"errors"
	"iter"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	bolt "go.etcd.io/bbolt"
)

// salvageBatch is how many hours are copied in one write.
const salvageBatch = 24

// salvage copies the intact readings out of a corrupt file. They may be the only copy.
func (s *Store) salvage(path string, log *slog.Logger) {
	var failed error
	err := inspect(path, bolt.Options{}, func(tx *bolt.Tx) error {
		readings := tx.Bucket(readingsBucket)
		if readings == nil {
			return errors.New("its readings cannot be found")
		}
		var batch [][]byte
		for block := range intactBlocks(readings) {
			if batch = append(batch, block); len(batch) == salvageBatch {
				_, failed = s.AddBlocks(batch)
				batch = batch[:0]
				releasePages(tx)
			}
			if failed != nil {
				return nil
			}
		}
		_, failed = s.AddBlocks(batch)
		return nil
	})
	if failed != nil {
		log.Error("salvage stopped, and will go on at the next start", "error", failed)
		return
	}
	err = errors.Join(err, os.Rename(path, filepath.Join(filepath.Dir(path), damagedName)))
	log.Warn("salvaged the corrupt store", "readings", s.Summary().Count, "error", err)
}

// intactBlocks looks up each block by itself, so that one bad page costs only the readings on it.
func intactBlocks(b *bolt.Bucket) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		tomorrow := HourOf(time.Now().UnixMilli()) + 24
		for from := Hour(0); ; from++ {
			hour, block, err := blockFrom(b, from)
			switch {
			case err != nil && from < tomorrow:
				continue
			case block == nil || hour < from || !yield(block):
				return
			}
			from = hour
		}
	}
}

// blockFrom returns the first block at or after an hour, or nil if there is none.
func blockFrom(b *bolt.Bucket, from Hour) (hour Hour, block []byte, err error) {
	err = catch(func() (err error) {
		if key, sealed := b.Cursor().Seek(numberKey(int64(from))); key != nil {
			hour = Hour(keyNumber(key))
			block, err = unseal(key, sealed)
		}
		return err
	})
	return hour, block, err
}
