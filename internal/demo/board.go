package demo

import (
	"errors"
	"fmt"
	"io"
	"net/http"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// maxEditBytes bounds one batch. The page's largest, a shuffle, is under 1 KiB.
const maxEditBytes = 8 << 10

// board stands in for the backend that would own a shared list: it applies the
// edits of an encoded Notify to the sample board, and to no other list.
type board struct {
	lists pb.ListServiceClient
}

func (b board) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if b.lists == nil {
		http.Error(w, "the board cannot be edited on a server that checks tokens", http.StatusForbidden)
		return
	}
	batch, err := readBatch(w, r)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		http.Error(w, fmt.Sprintf("a batch takes at most %d bytes", maxEditBytes), http.StatusRequestEntityTooLarge)
		return
	}
	if err != nil {
		http.Error(w, "the body is not an encoded Notify: "+err.Error(), http.StatusBadRequest)
		return
	}
	if _, err := b.lists.Apply(r.Context(), &pb.ApplyRequest{Name: boardName, Edits: batch.GetEdits()}); err != nil {
		http.Error(w, status.Convert(err).Message(), httpStatus(err))
		return
	}
	w.WriteHeader(http.StatusNoContent)
}

func readBatch(w http.ResponseWriter, r *http.Request) (*pb.Notify, error) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxEditBytes))
	if err != nil {
		return nil, err
	}
	batch := new(pb.Notify)
	return batch, proto.Unmarshal(body, batch)
}

func httpStatus(err error) int {
	if status.Code(err) == codes.Unavailable {
		return http.StatusServiceUnavailable
	}
	return http.StatusUnprocessableEntity
}
