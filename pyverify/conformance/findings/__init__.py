"""From faults to findings: shrinking their inputs, and naming their causes."""
