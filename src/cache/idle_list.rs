//! The sampler pool's least-recently-used list. Moving or removing an item takes constant time and does not allocate.

/// A circular doubly linked list of indices. Node 0 is the sentinel, and item `n` is node `n + 1`. A node that is
/// outside the list links to itself.
pub(super) struct IdleList(Vec<Link>);

#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    next: u32,
}

impl IdleList {
    pub(super) fn new() -> Self {
        Self(vec![Link { previous: 0, next: 0 }])
    }

    /// Makes room for the next item, which starts outside the list.
    pub(super) fn grow(&mut self) {
        let node = self.0.len() as u32;
        self.0.push(Link { previous: node, next: node });
    }

    /// Unlinks an item. An item that is already outside the list stays as it is.
    pub(super) fn remove(&mut self, item: u32) {
        let node = item + 1;
        let Link { previous, next } =
            std::mem::replace(&mut self.0[node as usize], Link { previous: node, next: node });
        if previous != node {
            self.0[previous as usize].next = next;
            self.0[next as usize].previous = previous;
        }
    }

    pub(super) fn move_to_front(&mut self, item: u32) {
        self.remove(item);
        self.insert_after(0, item + 1);
    }

    pub(super) fn move_to_back(&mut self, item: u32) {
        self.remove(item);
        self.insert_after(self.0[0].previous, item + 1);
    }

    fn insert_after(&mut self, previous: u32, node: u32) {
        let next = std::mem::replace(&mut self.0[previous as usize].next, node);
        self.0[next as usize].previous = node;
        self.0[node as usize] = Link { previous, next };
    }

    /// Iterates over the items from front to back.
    pub(super) fn iter(&self) -> impl Iterator<Item = u32> + Clone {
        let next = |&node: &u32| Some(self.0[node as usize].next).filter(|&next| next != 0);
        std::iter::successors(next(&0), next).map(|node| node - 1)
    }
}
