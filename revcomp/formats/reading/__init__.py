"""What all readers share: from the gates and measurements that they find to a circuit."""
