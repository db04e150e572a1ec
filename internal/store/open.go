package store

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/soilfield/soilfield/internal/wait"
)

const (
	fileName = "store.db"
	// damagedName holds the last file that was found corrupt.
	damagedName = "store.db.corrupt"
	// salvageName holds a corrupt file until its readings have been copied out.
	salvageName = "store.db.salvage"

	lockTimeout = 10 * time.Second
	// growthBytes is how much the file grows at a time. bbolt's 16 MiB would strand much of a small volume.
	growthBytes = 1 << 20
)

// ErrNewerFormat refuses a store that a later release wrote.
var ErrNewerFormat = errors.New("the store was written by a newer release")

// Options change how a store is opened.
type Options struct {
	Log *slog.Logger
	// Volatile skips syncing, for stores that need not outlive the process.
	Volatile bool
	// MaxBytes, if set, is asked before each write how large the file may grow, where
	// zero is no limit. It stands in for a disk that fills or hangs.
	MaxBytes func() int
}

// Open opens the store in dir, or creates it. It reads the whole file first. A
// corrupt one is set aside, and the readings that are intact go into a new one.
// A newer format is refused and left untouched.
func Open(dir string, o Options) (*Store, error) {
	if o.Log == nil {
		o.Log = slog.New(slog.DiscardHandler)
	}
	path, salvage := filepath.Join(dir, fileName), filepath.Join(dir, salvageName)
	err := inspect(path, verify)
	if errors.Is(err, ErrCorrupt) {
		o.Log.Error("setting a corrupt store aside; peers will refill what cannot be salvaged", "error", err)
		err = os.Rename(path, salvage)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("opening %s: %w", path, err)
	}
	s, err := openWritable(path, o)
	if err != nil {
		return nil, fmt.Errorf("opening %s: %w", path, err)
	}
	if _, err := os.Stat(salvage); err == nil {
		s.salvage(salvage, o.Log)
	}
	return s, nil
}

// inspect reads a file without writing to it.
func inspect(path string, read func(*bolt.Tx) error) error {
	info, err := os.Stat(path)
	if err != nil || info.Size() == 0 {
		return err
	}
	return catch(func() error {
		db, err := bolt.Open(path, 0, &bolt.Options{ReadOnly: true, Timeout: lockTimeout})
		var system *fs.PathError
		switch {
		case errors.Is(err, bolterrors.ErrTimeout):
			return errors.New("another process has it open")
		case errors.As(err, &system):
			return err
		case err != nil:
			return fmt.Errorf("%w: %w", ErrCorrupt, err)
		}
		defer db.Close()
		return db.View(read)
	})
}

// verify checks the version, every value's checksum, and then the tree's structure.
func verify(tx *bolt.Tx) error {
	if first, _ := tx.Cursor().First(); first == nil {
		return nil // Created, and killed before the first commit.
	}
	if err := verifyVersion(tx); err != nil {
		return err
	}
	for _, name := range buckets {
		b := tx.Bucket(name)
		if b == nil {
			return fmt.Errorf("%w: bucket %s is missing", ErrCorrupt, name)
		}
		if err := verifyValues(tx, b); err != nil {
			return err
		}
	}
	return verifyTree(tx)
}

func verifyVersion(tx *bolt.Tx) error {
	meta := tx.Bucket(metaBucket)
	if meta == nil {
		return fmt.Errorf("%w: it has no version", ErrCorrupt)
	}
	version, err := strconv.Atoi(string(meta.Get(versionKey)))
	if err != nil {
		return fmt.Errorf("%w: its version is unreadable", ErrCorrupt)
	}
	if version > Version {
		return fmt.Errorf("%w: its format is %d, and this release reads up to %d", ErrNewerFormat, version, Version)
	}
	return nil
}

func verifyValues(tx *bolt.Tx, b *bolt.Bucket) error {
	read := 0
	return b.ForEach(func(key, sealed []byte) error {
		if bytes.Equal(key, versionKey) {
			return nil
		}
		if read += len(sealed); read > batchBytes {
			read = 0
			releasePages(tx)
		}
		_, err := unseal(key, sealed)
		return err
	})
}

// verifyTree finds pages that are both free and in use, which a write would destroy.
func verifyTree(tx *bolt.Tx) (first error) {
	release := time.NewTicker(time.Millisecond)
	defer release.Stop()
	problems := tx.Check()
	for {
		select {
		case <-release.C:
			releasePages(tx)
		case err, more := <-problems:
			if !more {
				return first
			}
			if first == nil {
				first = fmt.Errorf("%w: %w", ErrCorrupt, err)
			}
		}
	}
}

func openWritable(path string, o Options) (*Store, error) {
	db, err := bolt.Open(path, 0o660, &bolt.Options{
		Timeout: lockTimeout, NoSync: o.Volatile, NoGrowSync: o.Volatile, NoStatistics: true,
	})
	if err != nil {
		return nil, err
	}
	db.AllocSize = growthBytes
	s := &Store{db: db, writing: wait.NewLock(HangsAfter), corrupt: make(chan struct{})}
	// A store that is whole opens without a write, so that a full disk can still be read.
	err = s.view(s.load)
	if errors.Is(err, errEmpty) {
		err = errors.Join(s.update(create), s.view(s.load))
		if !o.Volatile {
			syncDirectory(filepath.Dir(path))
		}
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	s.maxBytes = o.MaxBytes
	return s, nil
}

var errEmpty = errors.New("the store has no buckets")

func (s *Store) load(tx *bolt.Tx) error {
	if tx.Bucket(metaBucket) == nil {
		return errEmpty
	}
	summary, err := summarize(tx)
	if err != nil {
		return err
	}
	s.summary.Store(&summary)
	return s.loadForecast(tx)
}

func create(tx *bolt.Tx) error {
	for _, name := range buckets {
		if _, err := tx.CreateBucket(name); err != nil {
			return err
		}
	}
	return tx.Bucket(metaBucket).Put(versionKey, []byte(strconv.Itoa(Version)))
}

// syncDirectory makes a new file's name durable, on systems that allow it.
func syncDirectory(dir string) {
	if f, err := os.Open(dir); err == nil {
		_ = f.Sync()
		_ = f.Close()
	}
}

// salvage copies the intact readings out of a corrupt file. They may be the only copy.
func (s *Store) salvage(path string, log *slog.Logger) {
	var failed error
	err := inspect(path, func(tx *bolt.Tx) error {
		var batch [][]byte
		for block := range intactBlocks(tx) {
			if batch = append(batch, block); len(batch) == 24 {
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

// intactBlocks walks forward to the first damaged page, and then looks up each
// later hour by itself, so that one bad page costs only the readings on it.
func intactBlocks(tx *bolt.Tx) func(yield func([]byte) bool) {
	return func(yield func([]byte) bool) {
		last := int64(HourOf(time.Now().UnixMilli())) + 24
		for from := int64(0); from < math.MaxInt64; {
			var key, block []byte
			err := catch(func() (err error) {
				var sealed []byte
				if key, sealed = tx.Bucket(readingsBucket).Cursor().Seek(numberKey(from)); key != nil {
					block, err = unseal(key, sealed)
				}
				return err
			})
			switch {
			case err != nil && from < last:
				from++
			case err != nil || key == nil || keyNumber(key) < from || !yield(block):
				return
			default:
				from = keyNumber(key) + 1
			}
		}
	}
}
