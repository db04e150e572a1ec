package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"

	bolt "go.etcd.io/bbolt"
)

// numberKey flips the sign bit, so that negative numbers sort first.
func numberKey(n int64) []byte { return binary.BigEndian.AppendUint64(nil, uint64(n)^1<<63) }

func keyNumber(key []byte) int64 { return int64(binary.BigEndian.Uint64(key) ^ 1<<63) }

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(key, value []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, value)
}

// put stores a value with its checksum. bbolt checks only its own headers.
func put(b *bolt.Bucket, key, value []byte) error {
	// Keys mostly arrive in order, so pages need little room to grow.
	b.FillPercent = 0.95
	sealed := append(make([]byte, 0, len(value)+crc32.Size), value...)
	return b.Put(key, binary.BigEndian.AppendUint32(sealed, checksum(key, value)))
}

// get returns nil for a key that is absent. The value is valid during the transaction.
func get(b *bolt.Bucket, key []byte) ([]byte, error) {
	sealed := b.Get(key)
	if sealed == nil {
		return nil, nil
	}
	return unseal(key, sealed)
}

func unseal(key, sealed []byte) ([]byte, error) {
	n := len(sealed) - crc32.Size
	if n < 0 || binary.BigEndian.Uint32(sealed[n:]) != checksum(key, sealed[:n]) {
		return nil, fmt.Errorf("%w: wrong checksum under key %.16x", ErrCorrupt, key)
	}
	return sealed[:n], nil
}

// each calls fn for the numbered keys in [from, to), until it returns false.
func each(b *bolt.Bucket, from, to int64, fn func(n int64, value []byte) (bool, error)) error {
	c := b.Cursor()
	for key, sealed := c.Seek(numberKey(from)); key != nil && keyNumber(key) < to; key, sealed = c.Next() {
		value, err := unseal(key, sealed)
		if err != nil {
			return err
		}
		if more, err := fn(keyNumber(key), value); err != nil || !more {
			return err
		}
	}
	return nil
}

// deleteRange removes the numbered keys in [from, to).
func deleteRange(b *bolt.Bucket, from, to int64) error {
	var doomed []int64
	c := b.Cursor()
	for key, _ := c.Seek(numberKey(from)); key != nil && keyNumber(key) < to; key, _ = c.Next() {
		doomed = append(doomed, keyNumber(key))
	}
	for _, n := range doomed {
		if err := b.Delete(numberKey(n)); err != nil {
			return err
		}
	}
	return nil
}

var errMalformed = errors.New("malformed record")

// decoder reads fields in turn. Past the end it gives zeros, and sets err.
type decoder struct {
	data []byte
	err  error
}

func (d *decoder) uvarint() uint64 {
	v, n := binary.Uvarint(d.data)
	if n <= 0 {
		d.data, d.err = nil, errMalformed
		return 0
	}
	d.data = d.data[n:]
	return v
}

func (d *decoder) bytes(n uint64) []byte {
	if n > uint64(len(d.data)) {
		d.data, d.err = nil, errMalformed
		return nil
	}
	field := d.data[:n]
	d.data = d.data[n:]
	return field
}

func (d *decoder) uint64() uint64 {
	if field := d.bytes(8); field != nil {
		return binary.BigEndian.Uint64(field)
	}
	return 0
}

func (d *decoder) float32() float64 {
	if field := d.bytes(4); field != nil {
		return float64(math.Float32frombits(binary.BigEndian.Uint32(field)))
	}
	return 0
}
