export { getAssignment, getCorrections } from "./get-assignment.ts";
export { newAssignment } from "./new-assignment.ts";
export * from "./staff.ts";
export { showStatus, submit } from "./student.ts";
