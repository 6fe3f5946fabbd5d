package record

import (
	"bytes"
	"encoding/binary"
	"reflect"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/recyclerd/recyclerd/engine/list"
	"github.com/recyclerd/recyclerd/internal/wire"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

var (
	someEntry = Entry{Op: OpAppend, Prev: 7, Drop: 1, Key: []byte("k"), Result: Summary{List: "L", Version: 2, Count: 3, Cap: Cap{Max: 3}}}
	someItems = []list.Item{{ID: 1, Size: 5, Content: "one"}, {ID: 10, Count: 4, Flags: list.Sticky}}
)

func isDamage(err error) bool {
	return err != nil && wire.AsError(err).Reason == pb.Reason_REASON_DATA_DAMAGED
}

// seal corrects a record's checksum.
func seal(data []byte) []byte {
	if len(data) >= headerAt {
		binary.BigEndian.PutUint32(data[sumAt:], recordSum(data))
	}
	return data
}

func TestEveryFlippedBitAndEveryCutIsDamage(t *testing.T) {
	data := Encode(someEntry, Body{Inline: []byte("body")})
	if e, body, err := Decode[Entry](data); err != nil || !reflect.DeepEqual(e, someEntry) || string(body.Inline) != "body" {
		t.Fatalf("decoded %+v, %+v, %v", e, body, err)
	}
	for bit := range 8 * len(data) {
		flipped := bytes.Clone(data)
		flipped[bit/8] ^= 1 << (bit % 8)
		for _, bad := range [][]byte{flipped, data[:bit/8]} {
			if _, _, err := Decode[Entry](bad); !isDamage(err) || strings.Contains(err.Error(), "upgrade") {
				t.Fatalf("at bit %d: %v", bit, err)
			}
		}
	}
}

func TestANewerFormatAsksForAnUpgrade(t *testing.T) {
	data := Encode(someEntry, Body{})
	data[len(magic)]++
	if _, _, err := Decode[Entry](seal(data)); !isDamage(err) || !strings.Contains(err.Error(), "format 2") {
		t.Fatal(err)
	}
}

func TestABlobCannotNameAWildcard(t *testing.T) {
	for _, id := range []string{"", "*", "A.>", "A B"} {
		if _, _, err := Decode[Entry](Encode(someEntry, Body{Blob: &Blob{ID: id, Chunks: 1}})); !isDamage(err) {
			t.Errorf("id %q: %v", id, err)
		}
	}
}

func FuzzRecord(f *testing.F) {
	l, err := list.NewAt(3, 0, someItems...)
	if err != nil {
		f.Fatal(err)
	}
	edits, err := proto.Marshal(&pb.Notify{Edits: []*pb.Edit{{Kind: &pb.Edit_Remove{Remove: &pb.Remove{At: &pb.Ref{By: &pb.Ref_Id{Id: 11}}}}}}})
	if err != nil {
		f.Fatal(err)
	}
	snapshot := Snapshot{Seq: 1, Receipts: 1, Result: Summary{Version: 3, Count: 5, NextID: int64(l.NextID())}}
	f.Add(Encode(snapshot, Body{Inline: SnapshotBody(l, []Receipt{{Version: 2}})}))
	f.Add(Encode(Snapshot{Receipts: -1}, Body{}))
	f.Add(Encode(someEntry, Body{Inline: AppendItems(nil, slices.Values(someItems))}))
	f.Add(Encode(Entry{Op: OpEdits}, Body{Inline: edits}))
	f.Add(Encode(Checkpoint{}, Body{Blob: &Blob{ID: "A", Chunks: 2}}))
	f.Fuzz(func(t *testing.T, data []byte) {
		// A fuzzer would never find a checksum by itself.
		data = seal(bytes.Clone(data))
		for _, err := range []error{fuzzEntry(data, l), fuzzSnapshot(t, data)} {
			if err != nil && !isDamage(err) {
				t.Fatalf("an error that is not damage: %v", err)
			}
		}
	})
}

func fuzzEntry(data []byte, base *list.List) error {
	e, body, err := Decode[Entry](data)
	if err != nil {
		return err
	}
	edits, err := Edits(e.Op, body.Inline)
	if err == nil {
		_, _ = base.Apply(edits...) // It may refuse, but must not panic.
	}
	return err
}

func fuzzSnapshot(t *testing.T, data []byte) error {
	s, body, err := Decode[Snapshot](data)
	if err != nil {
		return err
	}
	l, receipts, err := s.Restore(body.Inline)
	if err != nil {
		return err
	}
	again, kept, err := s.Restore(SnapshotBody(l, receipts))
	if err != nil || !slices.Equal(kept, receipts) || !slices.Equal(slices.Collect(again.Runs()), slices.Collect(l.Runs())) {
		t.Fatalf("a restored list does not survive another snapshot: %v", err)
	}
	return nil
}
