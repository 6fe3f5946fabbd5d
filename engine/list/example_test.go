package list_test

import (
	"fmt"
	"log"

	"github.com/recyclerd/recyclerd/engine/list"
)

func ExampleList_Apply() {
	rows, err := list.New(list.Item{ID: 1, Count: 100_000_000, Size: 48})
	if err != nil {
		log.Fatal(err)
	}
	next, err := rows.Apply(
		list.Remove{At: list.AtID(10), Count: 5},
		list.Insert{At: list.AtPosition(0), Items: []list.Item{{Size: 64, Content: "News"}}},
	)
	if err != nil {
		log.Fatal(err)
	}
	position, _ := next.Position(20)
	fmt.Println(rows.Len(), next.Len(), position)

	_, err = next.Apply(list.Insert{Items: []list.Item{{ID: 20, Size: 48}}})
	fmt.Println(err)
	// Output:
	// 100000000 99999996 15
	// edit 0: insert.items[0].id: id 20 is already at position 15
}
